package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.clientsOf;
import static dev.holdfast.faults.Checks.commandCount;
import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.inThread;
import static dev.holdfast.faults.Checks.notApplied;
import static dev.holdfast.faults.Clients.calmGroup;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.CallTimeoutException;
import dev.holdfast.Durability;
import dev.holdfast.Outcome;
import dev.holdfast.SentinelMode;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Failovers that an operator asks for, and the holds that they bring. */
class SentinelFailoverTest {
  @Test
  void manualFailoverUnderLoadLosesNoAcknowledgedWrite() {
    try (SentinelGroup group = calmGroup().start();
        Clients clients = new Clients(group.uri());
        Clients resp2 = new Clients(group.uri(), builder -> builder.resp3(false));
        Writers writers = new Writers(clients)) {
      RedisServer old = group.primary();
      RedisServer promoted = group.failover();
      writers.awaitProgress();

      Set<String> stored = writers.audit(promoted);
      assertThat(writers.told(Outcome.APPLIED)).allMatch(stored::contains);
      assertThat(writers.told(Outcome.NOT_APPLIED)).isEmpty();
      for (Clients kind : List.of(clients, resp2)) {
        kind.await("holdEnded");
        kind.each(
            client -> {
              assertThat(client.events().all("hold"))
                  .containsExactly("holdStarted " + old.address(), "holdEnded");
              assertThat(client.events().all("primaryChanged"))
                  .containsExactly("primaryChanged " + old.address() + " " + promoted.address());
            });
        kind.assertWritesReach(promoted);
      }
      eventually(() -> assertThat(clientsOf(old)).isEmpty());
    }
  }

  @Test
  void onDemandLosesNoDurableWriteInAManualFailover() {
    try (SentinelGroup group = calmGroup().sentinels(1).start();
        Clients clients =
            new Clients(
                group.uri(),
                builder ->
                    builder
                        .sentinelMode(SentinelMode.ON_DEMAND)
                        .durability(Durability.allReplicas(1)));
        Writers writers = new Writers(clients)) {
      RedisServer promoted = group.failover();
      clients.await("primaryChanged");

      Set<String> stored = writers.audit(promoted);
      assertThat(writers.told(Outcome.APPLIED)).allMatch(stored::contains);
    }
  }

  @Test
  void heldWritesOfOneThreadReachTheNewPrimaryInOrder() {
    try (SentinelGroup group = calmGroup().sentinels(1).replicas(1).start();
        Clients clients = new Clients(group.uri())) {
      RedisServer old = group.primary();
      RedisServer next = group.replicas().get(0);
      stallPromotions(group);
      group.beginFailover();
      clients.await("holdStarted");
      List<String> ids = IntStream.range(0, 500).mapToObj(Integer::toString).toList();
      List<CompletableFuture<Long>> writes = new ArrayList<>();
      clients.each(
          client ->
              ids.subList(0, 400)
                  .forEach(id -> writes.add(client.primary().async().rpush(client.key(), id))));

      next.call("REPLICAOF", "NO", "ONE");
      clients.await("primaryChanged");
      clients.each(
          client ->
              ids.subList(400, 500)
                  .forEach(id -> writes.add(client.primary().async().rpush(client.key(), id))));

      writes.forEach(CompletableFuture::join);
      clients.each(client -> assertThat(next.call("LRANGE", client.key(), 0, -1)).isEqualTo(ids));
      assertThat(commandCount(old, "rpush")).isZero();
    }
  }

  @Test
  void holdEndsWhenItsFailoverAborts() {
    try (SentinelGroup group = calmGroup().sentinels(1).replicas(1).start();
        Clients clients = new Clients(group.uri(), builder -> builder.maxHold(ofSeconds(2)))) {
      RedisServer primary = group.primary();
      clients.assertWritesReach(primary);
      stallPromotions(group);
      clients.warm();
      RedisServer leader = group.beginFailover();
      clients.await("holdStarted");

      // A leader carries this attempt on, so it outlasts maxHold.
      clients.each(
          client ->
              assertThat(
                      notApplied(
                          CallTimeoutException.class,
                          () -> client.primary().withTimeout(ofMillis(1200)).incr("early")))
                  .hasMessageContaining("failover"));
      List<CompletableFuture<Long>> held =
          clients.all.stream()
              .map(client -> inThread(() -> client.primary().incr("held")))
              .toList();
      leader.call("SENTINEL", "SET", group.serviceName(), "failover-timeout", 1);

      assertThat(held.stream().map(CompletableFuture::join)).containsExactlyInAnyOrder(1L, 2L);
      assertThat(primary.call("MGET", "early", "held")).isEqualTo(Arrays.asList(null, "2"));
      clients.each(client -> assertThat(client.events().all("primaryChanged")).isEmpty());
    }
  }

  @Test
  void readsGoOnDuringAHoldAndTheHoldLapsesWhenItsLeaderDies() {
    try (SentinelGroup group = calmGroup().replicas(1).start();
        Clients clients = new Clients(group.uri(), builder -> builder.maxHold(ofSeconds(1)))) {
      RedisServer primary = group.primary();
      clients.assertWritesReach(primary);
      stallPromotions(group);
      RedisServer leader = group.beginFailover();
      clients.await("holdStarted");
      clients.each(client -> assertThat(client.primary().get(client.key())).isNotNull());
      clients.each(client -> assertThat(client.events().all("holdEnded")).isEmpty());

      leader.kill();

      clients.assertWritesReach(primary);
      clients.await("holdEnded");
    }
  }

  @Test
  void switchThatWasMissedIsNoticedOnReconnectingToASentinel() {
    try (SentinelGroup group = calmGroup().sentinels(1).replicas(1).proxies().start();
        Clients clients =
            Clients.proxied(group, builder -> builder.sentinelPollInterval(ofMinutes(10)))) {
      clients.assertWritesReach(group.primary());
      FaultProxy link = group.proxyOf(group.sentinels().get(0));
      link.refuseConnections();
      link.resetConnections();
      RedisServer promoted = group.failover();
      clients.each(client -> assertThat(client.events().all("primaryChanged")).isEmpty());

      link.heal();

      clients.await("primaryChanged");
      clients.assertWritesReach(promoted);
    }
  }

  @Test
  void switchIsNoticedByPollingWhenTheSentinelsSendNoEvents() {
    try (SentinelGroup group =
            calmGroup()
                .sentinels(1)
                .replicas(1)
                .sentinelUser("deaf", "pw", "~* &* +@all -psubscribe")
                .start();
        Clients clients =
            new Clients(
                group.uri(),
                builder ->
                    builder
                        .sentinelCredentials("deaf", "pw")
                        .sentinelPollInterval(ofMillis(200)))) {
      clients.each(
          client ->
              assertThat(client.events().all("connectFailed"))
                  .anyMatch(event -> event.contains("will not send its events")));
      RedisServer promoted = group.failover();

      clients.await("primaryChanged");
      clients.assertWritesReach(promoted);
    }
  }

  /** The sentinels then choose a replica, but it never gets their order. */
  private static void stallPromotions(SentinelGroup group) {
    for (RedisServer sentinel : group.sentinels()) {
      sentinel.call("SENTINEL", "SET", group.serviceName(), "rename-command", "SLAVEOF", "NOTHING");
    }
  }
}
