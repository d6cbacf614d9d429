package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.addressOf;
import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.notApplied;
import static dev.holdfast.faults.Checks.portOf;
import static dev.holdfast.faults.Clients.calmGroup;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.RefusedCommandException;
import dev.holdfast.SentinelMode;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Which node {@code replica()} reads from. */
class SentinelReplicaTest {
  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void readsLeaveDeadReplicasForThePrimaryAndReturn(SentinelMode mode) {
    try (SentinelGroup group = calmGroup().sentinels(1).start();
        Clients clients = new Clients(group.uri(), builder -> builder.sentinelMode(mode))) {
      List<RedisServer> replicas = group.replicas();
      clients.each(
          client ->
              assertThat(portOf(client.replica()))
                  .isIn(replicas.get(0).port(), replicas.get(1).port()));

      replicas.get(0).kill();
      assertReadsFrom(replicas.get(1), clients);
      replicas.get(1).kill();
      assertReadsFrom(group.primary(), clients);
      clients.each(
          client -> notApplied(RefusedCommandException.class, () -> client.replica().incr("n")));
      assertThat(group.primary().call("GET", "n")).isNull();

      replicas.get(0).restart();
      eventually(() -> assertReadsFrom(replicas.get(0), clients));
    }
  }

  @Test
  void replicaThatTheSentinelsSeeCutOffIsLeftThoughItStillAnswers() {
    try (SentinelGroup group = calmGroup().sentinels(1).replicas(1).start();
        Clients clients =
            new Clients(group.uri(), builder -> builder.sentinelPollInterval(ofMillis(200)))) {
      RedisServer replica = group.replicas().get(0);
      assertReadsFrom(replica, clients);

      replica.cutOffFromPrimary();
      // A sentinel that reconnects asks for the replica's state at once.
      replica.call("CLIENT", "KILL", "USER", "holdfast-testkit");
      eventually(() -> assertReadsFrom(group.primary(), clients));

      replica.healReplication();
      eventually(() -> assertReadsFrom(replica, clients));
    }
  }

  @Test
  void replicaThatRefusesStaleReadsIsLeftAtOnce() {
    try (SentinelGroup group =
            calmGroup().sentinels(1).replicas(1).config("replica-serve-stale-data", "no").start();
        Clients clients = new Clients(group.uri())) {
      RedisServer replica = group.replicas().get(0);
      group.primary().call("SET", "k", "old");
      assertReadsFrom(replica, clients);

      replica.cutOffFromPrimary();
      group.primary().call("SET", "k", "new");

      clients.each(client -> assertThat(client.replica().get("k")).isEqualTo("new"));
    }
  }

  @Test
  void replicaThatIsLoadingIsPassedOver() {
    try (SentinelGroup group =
            calmGroup()
                .sentinels(1)
                .replicas(1)
                .config("key-load-delay", 40_000)
                .config("rdbcompression", "no")
                .start();
        Clients clients = new Clients(group.uri())) {
      RedisServer replica = group.replicas().get(0);
      group.primary().call("SET", "k", "v");
      assertReadsFrom(replica, clients);
      // A server that is loading answers only after each 2 MB.
      replica.call("DEBUG", "POPULATE", 600, "filler", 100_000);

      replica.beginRestart();

      clients.each(client -> assertThat(client.replica().get("k")).isEqualTo("v"));
      try (Clients newcomers = new Clients(group.uri())) {
        newcomers.each(client -> assertThat(client.replica().get("k")).isEqualTo("v"));
      }
      assertThat(replica.info("persistence")).containsEntry("loading", "1");
    }
  }

  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void readInFlightLeavesAFrozenReplica(SentinelMode mode) {
    try (SentinelGroup group = Clients.quickGroup().start();
        Clients clients = new Clients(group.uri(), builder -> builder.sentinelMode(mode))) {
      RedisServer replica = group.replicas().get(0);
      eventually(() -> assertReadsFrom(replica, clients));

      replica.freeze();

      assertReadsFrom(group.primary(), clients);
    }
  }

  @Test
  void filterChoosesAmongReplicasAndOneThatThrowsAcceptsNone() {
    try (SentinelGroup group = calmGroup().sentinels(1).start()) {
      RedisServer wanted = group.replicas().get(1);
      try (Clients picky =
              new Clients(
                  group.uri(),
                  builder -> builder.sentinelReplicaFilter(addressOf(wanted)::equals));
          Clients broken =
              new Clients(
                  group.uri(),
                  builder ->
                      builder.sentinelReplicaFilter(
                          address -> {
                            throw new AssertionError("broken filter");
                          }))) {
        for (int i = 0; i < 8; i++) {
          assertReadsFrom(wanted, picky);
          picky.each(client -> client.replica().disconnect());
        }
        assertReadsFrom(group.primary(), broken);
        broken.each(
            client ->
                assertThat(client.events().all("connectFailed"))
                    .anyMatch(event -> event.contains("broken filter")));
      }
    }
  }

  private static void assertReadsFrom(RedisServer node, Clients clients) {
    clients.each(client -> assertThat(portOf(client.replica())).isEqualTo(node.port()));
  }
}
