package dev.holdfast;

import static dev.holdfast.Delivery.AT_LEAST_ONCE;
import static dev.holdfast.Delivery.AT_MOST_ONCE;
import static dev.holdfast.Delivery.EXACTLY_ONCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testkit.HeldRequest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionTest extends WriteRig {
  @ParameterizedTest
  @EnumSource
  void transactionGivesEachResultInOrder(Delivery delivery) {
    Batch<String, String> batch = view(delivery).transaction();
    batch.get("none");
    batch.hset("h", "f", "v");
    batch.hgetall("h");
    batch.zincrby("z", 0.1, "m");
    batch.zscore("z", "m");
    batch.sadd("s", numbers(10_000).toArray(String[]::new));
    batch.smembers("none");
    batch.eval(Script.of("return ARGV[1]"), List.of(), "x");
    Reply x = new Reply.Bulk(new byte[] {'x'});
    assertThat(batch.execute())
        .containsExactly(null, true, Map.of("f", "v"), 0.1, 0.1, 10_000L, Set.of(), x);
  }

  @ParameterizedTest
  @EnumSource
  void commandThatTheServerWillNotQueueRunsNone(Delivery delivery) {
    Redis<String, String> redis = view(delivery);
    for (String bad : List.of("NOSUCHCOMMAND", "SET")) {
      Batch<String, String> batch = redis.transaction();
      CompletableFuture<Long> count = batch.incr("n");
      batch.call(bad, "k");
      assertServerRefuses("ERR", batch::execute);
      assertServerRefuses("ERR", count::join);
    }
    assertThat(server.call("GET", "n")).isNull();
  }

  @ParameterizedTest
  @EnumSource
  void fullServerOrForbiddenCommandRunsNone(Delivery delivery) {
    server.call("SET", "k", "kept");
    Redis<String, String> redis = user(builder -> builder.delivery(delivery), "-decr");
    Batch<String, String> forbidden = redis.transaction();
    forbidden.del("k");
    forbidden.decr("n");
    assertServerRefuses("NOPERM", forbidden::execute);

    server.call("CONFIG", "SET", "maxmemory", 1);
    Batch<String, String> growing = redis.transaction();
    growing.del("k");
    growing.incr("n");
    assertServerRefuses("OOM", growing::execute);
    assertThat(server.call("GET", "k")).isEqualTo("kept");
  }

  @ParameterizedTest
  @EnumSource
  void commandThatFailsAsItRunsUndoesNothing(Delivery delivery) {
    Batch<String, String> batch = view(delivery).transaction();
    batch.incr("n");
    CompletableFuture<String> wrong = batch.lpop("n");
    batch.incr("n");
    assertThat(assertFails(BatchException.class, Outcome.PARTLY_APPLIED, batch::execute).results())
        .containsExactly(1L, null, 2L);
    assertServerRefuses("WRONGTYPE", wrong::join);
  }

  @Test
  void commandThatCannotBeSentRunsNone() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    Batch<String, String> unguardable = twoIncrements(redis);
    unguardable.call("FLUSHALL");
    assertFails(RefusedCommandException.class, Outcome.NOT_APPLIED, unguardable::execute);
    Batch<String, String> unencodable = twoIncrements(redis);
    unencodable.set("k", "\ud800");
    assertFails(CodecException.class, Outcome.NOT_APPLIED, unencodable::execute);
    Batch<String, String> cancelled = twoIncrements(redis);
    cancelled.decr("n").cancel(false);
    assertFails(RefusedCommandException.class, Outcome.NOT_APPLIED, cancelled::execute);
    assertThat(server.call("GET", "n")).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"multi", "exec", "discard"})
  void userWhoMayNotUseTransactionsRunsNoneOfItsCommands(String command) {
    Redis<String, String> redis = user(builder -> builder, "-" + command);
    assertServerRefuses("NOPERM", twoIncrements(redis)::execute);
    assertThat(redis.get("n")).isNull();
  }

  @Test
  void lostReplyLeavesTheWholeTransactionUnknown() {
    Batch<String, String> batch = twoIncrements(view(AT_MOST_ONCE));
    CompletableFuture<Long> last = batch.incr("n");
    proxy.loseNextReply("INCR");
    assertThat(assertUnknown(batch::execute)).hasCauseInstanceOf(ConnectionException.class);
    assertUnknown(last::join);
    assertThat(server.call("GET", "n")).isEqualTo("3");
  }

  @Test
  void atLeastOnceRepeatsTheWholeTransaction() {
    Batch<String, String> batch = twoIncrements(view(AT_LEAST_ONCE));
    proxy.loseNextReply("INCR");
    assertThat(batch.execute()).containsExactly(3L, 4L);
  }

  @Test
  void guardedTransactionReplaysItsReadsAndErrorsToo() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    Batch<String, String> batch =
        twoIncrements(betweenAttempts(redis, () -> server.call("DEL", "n")));
    batch.get("n");
    batch.lpush("n", "x");
    proxy.loseNextReply(LEDGER);
    assertThat(assertFails(BatchException.class, Outcome.PARTLY_APPLIED, batch::execute).results())
        .containsExactly(1L, 2L, "2", null);
    assertThat(server.call("EXISTS", "n")).isEqualTo(0L);
  }

  @Test
  void guardedTransactionThatArrivesAfterItsRetryDoesNotRun() {
    Batch<String, String> batch = twoIncrements(view(EXACTLY_ONCE));
    HeldRequest original = proxy.holdNextRequest(LEDGER);
    assertThat(batch.execute()).containsExactly(1L, 2L);
    original.deliver();
    assertThat(server.call("GET", "n")).isEqualTo("2");
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_MOST_ONCE", "EXACTLY_ONCE"})
  void transactionKeepsItsPlaceAmongItsThreadsWrites(Delivery delivery) {
    Redis<String, String> redis = view(delivery);
    CompletableFuture<?> last = null;
    for (int i = 0; i < 100; i += 2) {
      Batch<String, String> batch = redis.transaction();
      batch.rpush("l", Integer.toString(i));
      batch.executeAsync();
      last = redis.async().rpush("l", Integer.toString(i + 1));
    }
    last.join();
    assertThat(list("l")).isEqualTo(numbers(100));
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_MOST_ONCE", "EXACTLY_ONCE"})
  void otherCallersNeverComeBetweenItsCommands(Delivery delivery) {
    Redis<String, String> redis = view(delivery);
    Runnable caller =
        () -> {
          for (int i = 0; i < 100; i++) {
            List<Object> counts = twoIncrements(redis).execute();
            assertThat(counts.get(1)).isEqualTo((Long) counts.get(0) + 1);
            assertThat(redis.incrby("n", 2)).isEven();
          }
        };
    inThreads(4, caller);
    assertThat(server.call("GET", "n")).isEqualTo("1600");
  }

  private static Batch<String, String> twoIncrements(Redis<String, String> redis) {
    Batch<String, String> batch = redis.transaction();
    batch.incr("n");
    batch.incr("n");
    return batch;
  }
}
