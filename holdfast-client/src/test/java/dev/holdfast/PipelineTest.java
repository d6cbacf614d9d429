package dev.holdfast;

import static dev.holdfast.Delivery.AT_MOST_ONCE;
import static dev.holdfast.Delivery.EXACTLY_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.holdfast.testkit.Trap;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PipelineTest extends WriteRig {
  private static final int MILLION = 1_000_000;

  /** The replies {@code :1} to {@code :5}, and half of the next. */
  private static final int FIVE_REPLIES = 22;

  @ParameterizedTest
  @EnumSource
  void eachCommandHasItsOwnResultOrFailure(Delivery delivery) {
    Batch<String, String> batch = view(delivery).pipeline();
    batch.set("s", "text");
    CompletableFuture<Long> wrong = batch.incr("s");
    CompletableFuture<String> read = batch.get("s");
    batch.call("RPUSH", "l", "a");
    BatchException failure =
        assertFails(BatchException.class, Outcome.PARTLY_APPLIED, batch::execute);
    assertThat(failure.results()).containsExactly(null, null, "text", new Reply.Int(1));
    assertThat(failure.failures())
        .containsExactly(null, assertServerRefuses("ERR", wrong::join), null, null);
    assertThat(failure).hasMessageContaining("1 of the batch's 4 commands failed");
    assertThat(read).isCompletedWithValue("text");
  }

  @Test
  void outcomeOfABatchCountsOnlyItsWrites() {
    Redis<String, String> redis = view(AT_MOST_ONCE);
    Batch<String, String> badRead = redis.pipeline();
    badRead.set("s", "text");
    badRead.llen("s");
    assertFails(BatchException.class, Outcome.APPLIED, badRead::execute);
    Batch<String, String> badWrite = redis.pipeline();
    badWrite.get("s");
    badWrite.incr("s");
    assertFails(BatchException.class, Outcome.NOT_APPLIED, badWrite::execute);
  }

  @Test
  void replicaPipelineReadsAndRefusesEachWrite() {
    server.call("SET", "n", 1);
    Batch<String, String> batch = client(builder -> builder).replica().pipeline();
    CompletableFuture<Long> write = batch.incr("n");
    batch.get("n");
    assertThat(assertFails(BatchException.class, Outcome.NOT_APPLIED, batch::execute).results())
        .containsExactly(null, "1");
    assertFails(RefusedCommandException.class, Outcome.NOT_APPLIED, write::join);
  }

  @ParameterizedTest(name = "directLane {0}")
  @ValueSource(booleans = {true, false})
  void cutLeavesUnansweredWritesUnknownAndRepeatsOnlyReads(boolean lane) {
    Batch<String, String> batch = pushes(laned(lane, AT_MOST_ONCE), 9);
    CompletableFuture<Long> read = batch.llen("list");
    proxy.cutReplyAfter(FIVE_REPLIES, "RPUSH");
    BatchException failure = (BatchException) assertUnknown(batch::execute).getCause();
    assertThat(failure.results().subList(0, 5)).containsExactly(1L, 2L, 3L, 4L, 5L);
    assertThat(failure.failures().subList(5, 9))
        .allMatch(OutcomeUnknownException.class::isInstance);
    assertThat(read).isCompletedWithValue(9L);
    assertThat(list("list")).isEqualTo(numbers(9));
  }

  @ParameterizedTest(name = "directLane {0}")
  @ValueSource(booleans = {true, false})
  void atLeastOnceRepeatsOnlyTheUnansweredWritesInOrder(boolean lane) {
    Batch<String, String> batch = pushes(laned(lane, Delivery.AT_LEAST_ONCE), 9);
    proxy.cutReplyAfter(FIVE_REPLIES, "RPUSH");
    assertThat(batch.execute()).containsExactly(1L, 2L, 3L, 4L, 5L, 10L, 11L, 12L, 13L);
    assertThat(String.join("", list("list"))).isEqualTo("0123456785678");
  }

  @ParameterizedTest(name = "directLane {0}")
  @ValueSource(booleans = {true, false})
  void writesNotYetSentAtACutFollowInOrder(boolean lane) {
    Batch<String, String> batch = pushes(laned(lane, AT_MOST_ONCE), 40_000);
    proxy.cutReplyAfter(FIVE_REPLIES, "RPUSH");
    BatchException failure = (BatchException) assertUnknown(batch::execute).getCause();
    List<String> stored = list("list");
    assertThat(stored.stream().map(Long::valueOf).toList()).isSorted().doesNotHaveDuplicates();
    assertThat(failure.failures().get(39_999)).isNull();
    for (int i = 0; i < 40_000; i++) {
      if (failure.results().get(i) instanceof Long length) {
        assertThat(stored.get(length.intValue() - 1)).isEqualTo(Integer.toString(i));
      } else {
        assertThat(failure.failures().get(i)).isInstanceOf(OutcomeUnknownException.class);
      }
    }
  }

  @Test
  void guardedPipelineRunsOnceAndInOrderThroughCuts() {
    Batch<String, String> batch = pushes(view(EXACTLY_ONCE), 40_000);
    List<Trap> cuts = new ArrayList<>();
    for (int bytes : new int[] {0, 100, 5_000, 60_000, 1, 100_000}) {
      cuts.add(proxy.cutReplyAfter(bytes, LEDGER));
    }
    assertThat(batch.execute()).isEqualTo(LongStream.rangeClosed(1, 40_000).boxed().toList());
    assertThat(cuts).allMatch(Trap::hasSprung);
    assertThat(list("list")).isEqualTo(numbers(40_000));
  }

  @Test
  void scriptThatTheServerForgotKeepsItsPlace() {
    Redis<String, String> redis = view(AT_MOST_ONCE);
    Script push = Script.of("return redis.call('RPUSH', KEYS[1], ARGV[1])");
    redis.eval(push, List.of("list"), 0);
    server.call("SCRIPT", "FLUSH");
    Batch<String, String> batch = redis.pipeline();
    batch.eval(push, List.of("list"), 1);
    batch.rpush("list", "2");
    batch.execute();
    assertThat(list("list")).isEqualTo(numbers(3));
  }

  @Test
  void millionCommandsRunInOneBatch() {
    assertCountsUp(increments(view(AT_MOST_ONCE)).execute());
  }

  @Test
  void ledgerStaysUnderAMegabyteThroughAMillionWritesAndIsGoneAfterClose() {
    Holdfast client = client(builder -> builder.delivery(EXACTLY_ONCE));
    Batch<String, String> batch = increments(warm(client.primary()));
    String ledger = ledgers().get(0);
    List<Long> sizes = new ArrayList<>();
    CompletableFuture<List<Object>> results = batch.executeAsync();
    eventually(
        () -> {
          sizes.add((Long) server.call("MEMORY", "USAGE", ledger, "SAMPLES", 0));
          return results.isDone();
        });
    assertCountsUp(results.join());
    assertThat(sizes).hasSizeGreaterThan(5).allMatch(bytes -> bytes < MILLION);
    client.close();
    assertThat(ledgers()).isEmpty();
  }

  @ParameterizedTest(name = "transaction {0}")
  @ValueSource(booleans = {false, true})
  void waitingBeforeExecuteThrowsAndSpoilsNothing(boolean atomic) {
    Batch<String, String> batch = batch(atomic);
    CompletableFuture<Long> count = batch.incr("n");
    assertThatIllegalStateException().isThrownBy(count::join).withMessageContaining("execute()");
    assertThatIllegalStateException().isThrownBy(() -> count.get(1, TimeUnit.DAYS));
    assertThatIllegalStateException().isThrownBy(() -> count.thenApply(n -> n + 1).get());
    assertThat(runsOf("incr")).isZero();
    assertThat(batch.executeAsync().join()).containsExactly(1L);
    assertThat(count).isCompletedWithValue(1L);
    assertThatIllegalStateException().isThrownBy(batch::execute);
    assertThatIllegalStateException().isThrownBy(() -> batch.incr("n"));
  }

  @ParameterizedTest(name = "transaction {0}")
  @ValueSource(booleans = {false, true})
  void closeBeforeExecuteSendsNothingAndFailsTheFutures(boolean atomic) {
    Batch<String, String> batch = batch(atomic);
    CompletableFuture<Long> count = batch.incr("n");
    batch.close();
    assertFails(HoldfastException.class, Outcome.NOT_APPLIED, count::join);
    assertThatIllegalStateException().isThrownBy(batch::execute);
    assertThat(runsOf("incr")).isZero();
  }

  @ParameterizedTest(name = "transaction {0}")
  @ValueSource(booleans = {false, true})
  void emptyBatchHasNoResults(boolean atomic) {
    assertThat(batch(atomic).execute()).isEmpty();
  }

  @ParameterizedTest(name = "transaction {0}")
  @ValueSource(booleans = {false, true})
  void executeOnTheIoThreadIsRefusedAndFailsTheFutures(boolean atomic) {
    Redis<String, String> redis = view(AT_MOST_ONCE);
    Batch<String, String> inner = atomic ? redis.transaction() : redis.pipeline();
    CompletableFuture<Long> count = inner.incr("n");
    Batch<String, String> outer = redis.pipeline();
    CompletableFuture<?> nested = outer.get("k").thenApply(value -> inner.execute());
    outer.executeAsync().join();
    assertFails(RefusedCommandException.class, Outcome.NOT_APPLIED, nested::join);
    assertThat(count).isCompletedExceptionally();
  }

  @ParameterizedTest(name = "transaction {0}")
  @ValueSource(booleans = {false, true})
  void batchCanBeHandedToAnotherThreadToExecute(boolean atomic) throws Exception {
    Batch<String, String> batch = batch(atomic);
    batch.incr("n");
    inThread(() -> assertThat(batch.execute()).containsExactly(1L)).get(1, TimeUnit.MINUTES);
  }

  @Test
  void commandCancelledBeforeExecuteLeavesThePipeline() {
    Batch<String, String> batch = batch(false);
    assertThat(batch.incrby("n", 10).cancel(false)).isTrue();
    batch.incr("n");
    assertThat(assertFails(BatchException.class, Outcome.PARTLY_APPLIED, batch::execute).results())
        .containsExactly(null, 1L);
  }

  @ParameterizedTest(name = "transaction {0}")
  @ValueSource(booleans = {false, true})
  void batchCancelledBeforeItIsSentNeverRuns(boolean atomic) {
    Redis<String, String> redis = view(AT_MOST_ONCE);
    proxy.refuseConnections();
    redis.disconnect();
    Batch<String, String> batch = atomic ? redis.transaction() : redis.pipeline();
    CompletableFuture<Long> count = batch.incr("n");
    CompletableFuture<List<Object>> whole = batch.executeAsync();
    assertThat(whole.cancel(false)).isTrue();
    assertFails(CancellationException.class, Outcome.NOT_APPLIED, whole::join);
    assertFails(CancellationException.class, Outcome.NOT_APPLIED, count::join);
    proxy.heal();
    assertThat(redis.incr("n")).isEqualTo(1);
  }

  @Test
  void batchCancelledAfterItIsSentIsUnknown() {
    Batch<String, String> batch = batch(false);
    batch.incr("n");
    proxy.delayReplies(PATIENCE);
    CompletableFuture<List<Object>> whole = batch.executeAsync();
    eventually(() -> runsOf("incr") == 1);
    whole.cancel(false);
    assertFails(CancellationException.class, Outcome.UNKNOWN, whole::join);
    proxy.heal();
  }

  private Batch<String, String> batch(boolean atomic) {
    Redis<String, String> redis = view(AT_MOST_ONCE);
    return atomic ? redis.transaction() : redis.pipeline();
  }

  private Redis<String, String> laned(boolean lane, Delivery delivery) {
    Redis<String, String> redis = client(b -> b.directLane(lane).delivery(delivery)).primary();
    if (lane) {
      LaneWarmUp.warm(redis);
    }
    return redis;
  }

  private static Batch<String, String> pushes(Redis<String, String> redis, int count) {
    Batch<String, String> batch = redis.pipeline();
    numbers(count).forEach(number -> batch.rpush("list", number));
    return batch;
  }

  private static Batch<String, String> increments(Redis<String, String> redis) {
    Batch<String, String> batch = redis.pipeline();
    for (int i = 0; i < MILLION; i++) {
      batch.incr("n");
    }
    return batch;
  }

  private void assertCountsUp(List<Object> results) {
    assertThat(results.stream().mapToLong(Long.class::cast).toArray())
        .isEqualTo(LongStream.rangeClosed(1, MILLION).toArray());
    assertThat(server.call("GET", "n")).isEqualTo(Integer.toString(MILLION));
  }
}
