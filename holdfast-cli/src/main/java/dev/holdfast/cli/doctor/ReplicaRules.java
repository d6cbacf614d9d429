package dev.holdfast.cli.doctor;

import static dev.holdfast.cli.doctor.Severity.CRITICAL;
import static dev.holdfast.cli.doctor.Severity.NOTE;
import static dev.holdfast.cli.doctor.Severity.WARNING;
import static java.util.stream.Collectors.joining;

import dev.holdfast.cli.doctor.Facts.Member;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Shard;
import dev.holdfast.cli.doctor.Facts.Standing;
import dev.holdfast.internal.config.Layout;

/** Is there a replica to fail over to, and does it have the data? Pure. */
final class ReplicaRules {
  /** A replica acknowledges every second, so this many missed is no accident. */
  private static final int LAGGING_SECONDS = 5;

  private ReplicaRules() {}

  static void replication(Facts facts, Notes notes) {
    for (Shard shard : facts.shards()) {
      Server primary = shard.primary().server();
      if (notes.given(primary, primary.info(), "role") && !primary.info().is("role", "master")) {
        notes.add(
            CRITICAL,
            "primary-is-a-replica",
            "The node that should be the primary is a replica, and refuses writes.",
            "Unless a failover is under way, promote a node: SENTINEL FAILOVER, or REPLICAOF NO ONE.",
            primary);
      }
      for (Member replica : shard.replicas()) {
        if (notes.given(replica.server(), replica.server().info(), "role")) {
          link(shard, replica, notes);
        }
        lag(shard, replica, notes);
      }
    }
  }

  private static void link(Shard shard, Member replica, Notes notes) {
    Server server = replica.server();
    Fields info = server.info();
    // A sentinel may promote it all the same, and so throw away what it lacks.
    Severity severity = isBarred(replica) ? WARNING : CRITICAL;
    String follow = "Make it follow the primary, " + shard.primary().server().address() + ".";
    if (replica.standing() == Standing.UNLISTED) {
      String problem = "The URI names a replica, which refuses writes.";
      String fix = "Name its primary, " + shard.primary().server().address() + ".";
      notes.add(WARNING, "uri-names-a-replica", problem, fix, server);
    }
    if (info.is("role", "master")) {
      String problem = "A replica calls itself a primary. What is written to it will be lost.";
      String fix = "After a failover the sentinels mend this within seconds. Otherwise: " + follow;
      notes.add(CRITICAL, "second-primary", problem, fix, server);
    } else if (!info.is("master_link_status", "up")) {
      notes.add(
          severity,
          "replica-link-down",
          info.is("master_sync_in_progress", "1")
              ? "A replica is still copying its primary, and lacks its writes."
              : "A replica's link to its primary is down. Promoted, it would lose all writes since.",
          "Read its log. Check masterauth, masteruser, tls-replication and the network.",
          server);
    } else if (shard.followsAnother(replica)) {
      String problem = "A replica follows another primary, and has other data.";
      notes.add(severity, "replica-follows-another", problem, follow, server);
    }
  }

  private static void lag(Shard shard, Member replica, Notes notes) {
    Fields link = shard.linkTo(replica);
    if (link.is("state", "online") && link.number("lag") >= LAGGING_SECONDS) {
      notes.add(
          WARNING,
          "replica-lags",
          "A replica has acknowledged nothing for " + link.number("lag") + " s.",
          "Look for a slow command, swapping or a congested network on it.",
          replica.server());
    }
  }

  static void promotion(Facts facts, Notes notes) {
    for (Shard shard : facts.shards()) {
      Server primary = shard.primary().server();
      boolean holdsData = facts.layout() != Layout.CLUSTER || shard.slots() > 0;
      if (!holdsData || (shard.replicas().isEmpty() && !knowsItsReplicas(facts, primary, notes))) {
        continue;
      }
      if (shard.replicas().stream().allMatch(replica -> !obstacle(shard, replica).isEmpty())) {
        String reasons =
            shard.replicas().stream()
                .map(replica -> replica.server().address() + " " + obstacle(shard, replica))
                .collect(joining(", "));
        notes.add(
            CRITICAL,
            "no-promotable-replica",
            reasons.isEmpty()
                ? "The primary has no replica. If it fails, nothing can take over."
                : "No replica is fit to be promoted: " + reasons + ".",
            "Keep at least one replica linked, with a replica-priority above 0 and without"
                + " cluster-replica-no-failover.",
            primary);
      } else if (shard.replicas().stream().noneMatch(replica -> isSeenFit(shard, replica))) {
        for (Member replica : shard.replicas()) {
          notes.given(replica.server(), replica.server().info(), "master_link_status");
        }
      }
    }
    if (facts.layout() == Layout.STANDALONE) {
      notes.add(
          NOTE,
          "no-automatic-failover",
          "This URI names one server, so a client will not follow a failover.",
          "Use redis+sentinel:// or redis+cluster://, unless the address moves with the primary.");
    }
  }

  /** Outside a cluster, an empty list can also be one that was withheld. */
  private static boolean knowsItsReplicas(Facts facts, Server primary, Notes notes) {
    return (facts.layout() == Layout.CLUSTER && facts.gap() == null)
        || facts.informed().stream().anyMatch(sentinel -> sentinel.service().is("num-slaves", "0"))
        || notes.given(primary, primary.info(), "connected_slaves");
  }

  private static boolean isSeenFit(Shard shard, Member replica) {
    return replica.server().info().has("master_link_status") && obstacle(shard, replica).isEmpty();
  }

  /** Returns what is known to speak against promoting it, or nothing. */
  private static String obstacle(Shard shard, Member replica) {
    Fields info = replica.server().info();
    if (isBarred(replica)) {
      return "is set never to be promoted";
    }
    if (replica.standing() == Standing.DOWN) {
      return "is down";
    }
    if (replica.server().isUnreachable()) {
      return "cannot be reached";
    }
    boolean unlinked = info.has("role") && !info.is("master_link_status", "up");
    return unlinked || shard.followsAnother(replica) ? "is not linked to the primary" : "";
  }

  private static boolean isBarred(Member replica) {
    Fields info = replica.server().info();
    // A cluster ignores the priority.
    return replica.barred() || (info.is("slave_priority", "0") && !info.is("cluster_enabled", "1"));
  }
}
