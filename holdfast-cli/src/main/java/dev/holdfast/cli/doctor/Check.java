package dev.holdfast.cli.doctor;

import dev.holdfast.internal.config.Layout;
import java.util.function.BiConsumer;

/** What the doctor looks at. */
enum Check {
  ADDRESSES,
  SENTINELS,
  QUORUM,
  AGREEMENT,
  SLOTS,
  REPLICATION,
  PROMOTION,
  MIN_REPLICAS,
  PERSISTENCE,
  EVICTION,
  ACL,
  MAXCLIENTS;

  boolean appliesTo(Layout layout) {
    return switch (this) {
      case SENTINELS, AGREEMENT -> layout == Layout.SENTINEL;
      case QUORUM -> layout != Layout.STANDALONE;
      case SLOTS -> layout == Layout.CLUSTER;
      default -> true;
    };
  }

  /** Returns whether it cannot pass while data nodes may be unknown. */
  boolean needsEveryNode() {
    return this != SENTINELS && this != AGREEMENT && this != QUORUM;
  }

  BiConsumer<Facts, Notes> rule() {
    return switch (this) {
      case ADDRESSES -> AccessRules::addresses;
      case SENTINELS -> ElectionRules::sentinels;
      case QUORUM -> ElectionRules::quorum;
      case AGREEMENT -> ElectionRules::agreement;
      case SLOTS -> ElectionRules::slots;
      case REPLICATION -> ReplicaRules::replication;
      case PROMOTION -> ReplicaRules::promotion;
      case MIN_REPLICAS -> DataRules::minReplicas;
      case PERSISTENCE -> DataRules::persistence;
      case EVICTION -> DataRules::eviction;
      case ACL -> AccessRules::acl;
      case MAXCLIENTS -> AccessRules::maxClients;
    };
  }
}
