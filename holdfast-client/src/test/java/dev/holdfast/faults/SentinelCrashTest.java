package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.clientsOf;
import static dev.holdfast.faults.Checks.commandCount;
import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.inThread;
import static dev.holdfast.faults.Clients.quickGroup;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Backoff;
import dev.holdfast.Outcome;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SentinelMode;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Primaries that die, freeze and come back. */
class SentinelCrashTest {
  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void callThatIsRetryingFollowsTheNewPrimary(SentinelMode mode) {
    RetryPolicy counted = RetryPolicy.of(Backoff.constant(ofSeconds(1)), 40);
    try (SentinelGroup group = quickGroup().start();
        Clients clients =
            new Clients(group.uri(), builder -> builder.sentinelMode(mode).retry(counted))) {
      RedisServer old = group.primary();
      clients.warm();
      old.kill();
      clients.await("lost " + old.address());

      List<CompletableFuture<Long>> calls =
          clients.all.stream().map(client -> inThread(() -> client.primary().incr("n"))).toList();

      assertThat(calls.stream().map(CompletableFuture::join)).containsExactlyInAnyOrder(1L, 2L);
      assertThat(group.awaitPrimaryChange(old).call("GET", "n")).isEqualTo("2");
    }
  }

  @Test
  void oldPrimaryThatRestartsDuringTheFailoverGetsNoWrite() {
    try (SentinelGroup group = quickGroup().sentinels(3).failoverTimeout(ofSeconds(5)).start();
        Clients clients = new Clients(group.uri());
        Clients onDemand =
            new Clients(group.uri(), builder -> builder.sentinelMode(SentinelMode.ON_DEMAND));
        Writers writers = new Writers(clients)) {
      RedisServer old = group.primary();
      RedisServer next = group.replicas().get(0);
      old.kill();
      eventually(() -> assertThat(next.isPrimary()).isTrue());
      old.restartEmpty();

      onDemand.assertWritesReach(next);
      writers.awaitProgress();
      writers.audit(next);
      assertThat(commandCount(old, "rpush") + commandCount(old, "set")).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void frozenPrimaryIsDroppedAtTheSwitchAndItsLateRepliesAreNotTrusted(SentinelMode mode) {
    try (SentinelGroup group = quickGroup().start();
        Clients clients = new Clients(group.uri(), builder -> builder.sentinelMode(mode))) {
      RedisServer old = group.primary();
      clients.assertWritesReach(old);
      group.awaitReplicasCaughtUp();
      clients.warm();
      old.freeze();
      List<CompletableFuture<Long>> writes =
          clients.all.stream().map(client -> inThread(() -> client.primary().incr("n"))).toList();
      List<CompletableFuture<String>> reads =
          clients.all.stream()
              .map(client -> inThread(() -> client.primary().get(client.key())))
              .toList();

      RedisServer promoted = group.awaitPrimaryChange(old);
      clients.await("primaryChanged");
      old.thaw();

      // A write that had to wait for a connection was never sent to the frozen node.
      List<Outcome> outcomes =
          writes.stream()
              .map(
                  write ->
                      write
                          .handle(
                              (n, failure) ->
                                  failure == null ? Outcome.APPLIED : Outcome.of(failure))
                          .join())
              .toList();
      assertThat(outcomes).contains(Outcome.UNKNOWN).doesNotContain(Outcome.NOT_APPLIED);
      assertThat(promoted.call("INCRBY", "n", 0))
          .isEqualTo((long) Collections.frequency(outcomes, Outcome.APPLIED));
      assertThat(reads.stream().map(CompletableFuture::join)).doesNotContainNull();
      clients.assertWritesReach(promoted);
      eventually(() -> assertThat(clientsOf(old)).isEmpty());
    }
  }
}
