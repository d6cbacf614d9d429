package dev.holdfast.benchmarks.speed;

import dev.holdfast.Codec;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.testkit.Certificates;
import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import java.util.List;

/** The kinds of server that the trials need. */
enum Deployment {
  PLAIN,
  TLS,
  /** A primary with two replicas. */
  REPLICATED,
  CLUSTER;

  /** Starts and fills the servers, and adds them to {@code started}. */
  Target start(List<AutoCloseable> started) {
    Target target = this == CLUSTER ? cluster(started) : single(started);
    try (Holdfast client = HoldfastClient.connect(target, Delivery.AT_MOST_ONCE, Durability.NONE)) {
      for (int i = 0; i < Data.KEYS; i++) {
        client.primary().set(Data.key(i), Data.value(i));
      }
      client
          .primary()
          .withCodecs(Codec.STRING, Codec.BYTES)
          .set(Data.LARGE_KEY, new byte[Data.LARGE_BYTES]);
    }
    return target;
  }

  private Target single(List<AutoCloseable> started) {
    RedisServer.Builder builder = RedisServer.builder();
    Certificates certificates = this == TLS ? Certificates.generate("127.0.0.1") : null;
    RedisServer server = (certificates == null ? builder : builder.tls(certificates)).start();
    started.add(server);
    for (int i = 0; this == REPLICATED && i < 2; i++) {
      RedisServer replica = RedisServer.builder().replicaOf(server).start();
      started.add(replica);
      replica.awaitCaughtUpWith(server);
    }
    return new Target(
        server.uri(),
        server.host(),
        server.port(),
        certificates == null ? "" : certificates.caCertificate().toString());
  }

  private static Target cluster(List<AutoCloseable> started) {
    RedisCluster cluster = RedisCluster.builder().replicasPerPrimary(0).start();
    started.add(cluster);
    RedisServer first = cluster.primaries().get(0);
    return new Target(cluster.uri(), first.host(), first.port(), "");
  }
}
