package dev.holdfast;

import static dev.holdfast.Delivery.AT_MOST_ONCE;
import static dev.holdfast.Delivery.EXACTLY_ONCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A primary with two replicas, one of which a test may freeze. */
class DurabilityTest extends WriteRig {
  private static final Durability BOTH = Durability.replicas(2);

  private RedisServer steady;
  private RedisServer laggard;

  @BeforeAll
  void startReplicas() {
    steady = RedisServer.builder().replicaOf(server).start();
    laggard = RedisServer.builder().replicaOf(server).start();
  }

  @AfterEach
  void thaw() {
    laggard.thaw();
  }

  @AfterAll
  void stopReplicas() {
    steady.close();
    laggard.close();
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_MOST_ONCE", "EXACTLY_ONCE"})
  void everyKindOfWriteIsAcknowledgedOnlyOnceTheReplicasHaveIt(Delivery delivery) {
    Redis<String, String> redis = durable(delivery);
    Batch<String, String> pipeline = redis.pipeline();
    pipeline.incr("n");
    Batch<String, String> transaction = redis.transaction();
    transaction.incr("n");
    List<Runnable> writes =
        List.of(
            () -> redis.incr("n"),
            () -> redis.eval("redis.call('INCR', KEYS[1])", List.of("n")),
            pipeline::execute,
            transaction::execute,
            () -> redis.watch(List.of("k"), batch -> batch.incr("n")));
    for (int i = 0; i < writes.size(); i++) {
      Runnable write = writes.get(i);
      CompletableFuture<?> waiting = stalled(() -> inThread(write));
      laggard.thaw();
      waiting.join();
      assertThat(laggard.call("GET", "n")).isEqualTo(Integer.toString(i + 1));
    }
  }

  @Test
  void popThatHadBlockedIsWaitedForToo() {
    CompletableFuture<?> pop = durable(AT_MOST_ONCE).async().blpop(PATIENCE, "l");
    eventually(() -> server.info("clients").get("blocked_clients").equals("1"));
    stalled(
        () -> {
          server.call("RPUSH", "l", "a");
          return pop;
        });
    laggard.thaw();
    assertThat(pop.join()).isNotNull();
    assertThat(server.call("DBSIZE")).isEqualTo(0L);
  }

  @Test
  void popIsConfirmedByAServerThatIsOutOfMemory() {
    Redis<String, String> redis = durable(AT_MOST_ONCE);
    server.call("RPUSH", "l", "a");
    server.call("CONFIG", "SET", "maxmemory", 1);
    assertThat(redis.blpop(PATIENCE, "l").value()).isEqualTo("a");
  }

  @Test
  void userWhosePopCannotBeConfirmedIsToldTheRulesToAdd() {
    server.call("RPUSH", "l", "a", "b");
    Redis<String, String> redis =
        user(builder -> builder.durability(BOTH), "-@all", "resetkeys", "~l", "+blpop", "+wait");
    assertThat(assertUnknown(() -> redis.blpop(PATIENCE, "l")))
        .hasMessageContaining("Add +eval +del +zadd ~holdfast:ledger:* to");
    server.call("ACL", "SETUSER", "app", "+eval", "+del", "+zadd", "~holdfast:ledger:*");
    assertThat(redis.blpop(PATIENCE, "l").value()).isEqualTo("b");
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_MOST_ONCE", "EXACTLY_ONCE"})
  void writesOfABatchShareWaits(Delivery delivery) {
    Batch<String, String> batch = durable(delivery).pipeline();
    numbers(5_000).forEach(number -> batch.rpush("l", number));
    batch.execute();
    assertThat(laggard.call("LLEN", "l")).isEqualTo(5_000L);
    assertThat(runsOf("wait")).isBetween(1L, 50L);
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_MOST_ONCE", "EXACTLY_ONCE"})
  void concurrentCallersShareWaits(Delivery delivery) {
    Redis<String, String> redis = durable(delivery);
    proxy.delayReplies(Duration.ofMillis(10));
    inThreads(32, () -> numbers(10).forEach(number -> redis.incr("n")));
    assertThat(laggard.call("GET", "n")).isEqualTo("320");
    assertThat(runsOf("wait")).isBetween(10L, 160L);
  }

  @Test
  void readsAndPlainWritesDoNotQueueBehindAWait() {
    Redis<String, String> redis = durable(EXACTLY_ONCE);
    CompletableFuture<?> waiting = stalled(() -> inThread(() -> redis.incr("n")));
    // Behind a WAIT, each of these calls would cost a slice of its own.
    long slices = runsOf("wait");
    Redis<String, String> plain = redis.withDurability(Durability.NONE);
    for (int i = 0; i < 100; i++) {
      assertThat(redis.get("n")).isEqualTo("1");
      plain.incr("guarded");
      plain.withDelivery(AT_MOST_ONCE).incr("unguarded");
    }
    assertThat(runsOf("wait") - slices).isLessThan(50);
    assertThat(redis.withDurability(Durability.replicas(1)).incr("weaker")).isEqualTo(1);
    assertThat(waiting).isNotDone();
    laggard.thaw();
    waiting.join();
  }

  @ParameterizedTest
  @EnumSource
  void tooFewReplicasLeaveAWriteUnknownAndSayHowManyHaveIt(Delivery delivery) {
    Redis<String, String> redis = durable(delivery).withTimeout(Duration.ofMillis(1_500));
    laggard.freeze();
    OutcomeUnknownException failure = assertUnknown(() -> redis.incr("n"));
    assertThat(failure).hasMessageContaining("INCR ran on " + proxy.address());
    NotReplicatedException cause = (NotReplicatedException) failure.getCause();
    assertThat(cause.confirmed()).isEqualTo(1);
    assertThat(cause.required()).isEqualTo(2);
    assertThat(server.call("GET", "n")).isEqualTo("1");
  }

  @Test
  void guardedWriteIsNotSentUntilItsLedgerIsAsDurable() {
    Redis<String, String> redis = view(EXACTLY_ONCE).withTimeout(Duration.ofMillis(300));
    laggard.freeze();
    assertThat(
            assertFails(
                CallTimeoutException.class,
                Outcome.NOT_APPLIED,
                () -> redis.withDurability(BOTH).incr("n")))
        .hasMessageContaining("enough replicas to confirm a new ledger");
    assertThat(runsOf("incr")).isZero();
  }

  @Test
  void repeatThatChangesNothingWaitsForItsFirstAttemptToBeReplicated() {
    Redis<String, String> redis = durable(Delivery.AT_LEAST_ONCE);
    proxy.loseNextReply("SADD");
    CompletableFuture<Long> repeated = stalled(() -> redis.async().sadd("s", "m"));
    laggard.thaw();
    assertThat(repeated.join()).isZero();
    assertThat(laggard.call("SCARD", "s")).isEqualTo(1L);
  }

  @Test
  void connectionLostDuringTheWaitLeavesAPlainWriteUnknown() {
    Redis<String, String> redis = durable(AT_MOST_ONCE);
    CompletableFuture<?> waiting = stalled(() -> redis.async().incr("n"));
    proxy.resetConnections();
    assertThat(assertUnknown(waiting::join)).hasCauseInstanceOf(NotReplicatedException.class);
  }

  @Test
  void replayedWriteWaitsForTheReplicasAgain() {
    Redis<String, String> redis = durable(EXACTLY_ONCE);
    CompletableFuture<Long> waiting = stalled(() -> redis.async().incr("n"));
    // Later writes move the floor, which must not pass a write that still waits.
    CompletableFuture<Long> later = stalled(() -> redis.async().incr("n"));
    proxy.resetConnections();
    stalled(() -> waiting);
    laggard.thaw();
    assertThat(List.of(waiting.join(), later.join())).containsExactly(1L, 2L);
    assertThat(laggard.call("GET", "n")).isEqualTo("2");
  }

  @Test
  void errorsReadsAndConflictsWaitForNoReplica() {
    Redis<String, String> redis = durable(AT_MOST_ONCE);
    long waits = runsOf("wait");
    server.call("SET", "s", "text");
    assertServerRefuses("ERR", () -> redis.incr("s"));
    assertThat(redis.async().get("s").join()).isEqualTo("text");
    redis.watch(
        List.of("k"),
        batch -> {
          if (server.call("SET", "k", 1, "NX") == null) {
            batch.close();
            return null;
          }
          return batch.incr("n");
        });
    assertThat(runsOf("wait")).isEqualTo(waits);
  }

  @Test
  void userWhoMayNotWaitIsToldTheRuleToAdd() {
    Redis<String, String> redis = user(builder -> builder.durability(BOTH), "-wait");
    assertThat(assertUnknown(() -> redis.incr("n"))).hasMessageContaining("+wait");
    assertThat(assertServerRefuses("NOPERM", () -> redis.withDelivery(EXACTLY_ONCE).incr("n")))
        .hasMessageContaining("+wait");
    assertThat(server.call("GET", "n")).isEqualTo("1");
  }

  @Test
  void longBatchIsConfirmedAsItGoes() {
    Batch<String, String> batch = durable(EXACTLY_ONCE).pipeline();
    CompletableFuture<Object> doneAtFirst =
        batch.incr("n").thenApply(first -> server.call("GET", "n"));
    numbers(100_000).forEach(number -> batch.incr("n"));
    batch.execute();
    assertThat(Long.parseLong((String) doneAtFirst.join())).isLessThan(50_000);
  }

  private Redis<String, String> durable(Delivery delivery) {
    return warm(client(builder -> builder.delivery(delivery).durability(BOTH)).primary());
  }

  /** Freezes a replica, starts a write, and sees it still waiting after a whole slice. */
  private <T> CompletableFuture<T> stalled(Supplier<CompletableFuture<T>> start) {
    laggard.freeze();
    long waits = runsOf("wait");
    CompletableFuture<T> write = start.get();
    eventually(() -> write.isDone() || runsOf("wait") >= waits + 2);
    assertThat(write).isNotDone();
    return write;
  }
}
