package dev.holdfast.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class SentinelGroupTest {
  @Test
  void manualFailoverKeepsTheDataAndIsSeenInEvents() {
    try (SentinelGroup group = SentinelGroup.builder().proxies().start()) {
      RedisServer old = group.primary();
      old.call("SET", "k", "v");
      group.awaitReplicasCaughtUp();
      SentinelEvents events = group.watchEvents();

      RedisServer promoted = group.failover();

      assertThat(promoted).isNotEqualTo(old).isEqualTo(group.primary());
      assertThat(promoted.call("GET", "k")).isEqualTo("v");
      assertThat(events.await("+try-failover").nanoTime())
          .isLessThan(events.await("+promoted-slave").nanoTime());
      assertThat(events.await("+switch-master").details()).endsWith(" " + promoted.port());
      assertThat(group.addressMap())
          .hasSize(6)
          .containsEntry(old.address(), group.proxyOf(old).address());
      assertThat(group.proxies()).allMatch(proxy -> proxy.acceptedConnections() == 0);

      group.awaitSettled();
      assertThat(old.isPrimary()).isFalse();
    }
  }

  @Test
  void replicasThatWereCutOffArePromotedWithoutTheLatestWrites() {
    try (SentinelGroup group = SentinelGroup.start()) {
      RedisServer old = group.primary();
      old.call("SET", "early", "1");
      group.awaitReplicasCaughtUp();
      group.cutOffReplicas();
      old.call("SET", "late", "1");
      old.kill();

      RedisServer promoted = group.awaitPrimaryChange(old);

      assertThat(promoted.call("KEYS", "*")).isEqualTo(List.of("early"));
      group.awaitReplicasCaughtUp();
      group.sentinels().forEach(RedisServer::kill);
      assertThat(group.primary()).isEqualTo(promoted);
      group.sentinels().forEach(RedisServer::restart);
      assertThat(group.primary()).isEqualTo(promoted);
    }
  }

  @Test
  void groupWithTlsPasswordsAndHostNamesFailsOver() {
    assumeTrue(RedisBinary.get().supportsTls());
    try (SentinelGroup group =
        SentinelGroup.builder()
            .replicas(1)
            .sentinels(2)
            .serviceName("orders")
            .password("data p@ss")
            .sentinelPassword("s&s")
            .sentinelUser("watcher", "w")
            .tls()
            .requireClientCertificate()
            .announceHostnames()
            .start()) {
      List<RedisServer> sentinels = group.sentinels();
      assertThat(group.uri())
          .isEqualTo(
              "rediss+sentinel://:data%%20p%%40ss@localhost:%d,localhost:%d/orders?sentinelPassword=s%%26s",
              sentinels.get(0).port(), sentinels.get(1).port());

      SentinelEvents events = group.watchEvents();
      sentinels.forEach(RedisServer::restart);
      group.awaitSettled();
      assertThat(sentinels.get(0).call("AUTH", "watcher", "w")).isEqualTo("OK");

      RedisServer promoted = group.failover();

      assertThat(events.await("+switch-master").details()).startsWith("orders localhost ");
      assertThat(sentinels.get(1).call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "orders"))
          .isEqualTo(List.of("localhost", Integer.toString(promoted.port())));
    }
  }
}
