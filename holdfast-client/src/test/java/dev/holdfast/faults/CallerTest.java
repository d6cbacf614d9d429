package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.awaitPaused;
import static dev.holdfast.faults.Checks.clientsOf;
import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.failure;
import static dev.holdfast.faults.Checks.inThread;
import static dev.holdfast.faults.Checks.notApplied;
import static dev.holdfast.faults.Checks.pauseWrites;
import static dev.holdfast.faults.Checks.unknown;
import static dev.holdfast.faults.Checks.unpause;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.AsyncRedis;
import dev.holdfast.CallInterruptedException;
import dev.holdfast.CallTimeoutException;
import dev.holdfast.ClientClosedException;
import dev.holdfast.Codec;
import dev.holdfast.CodecException;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.OverloadedException;
import dev.holdfast.Redis;
import dev.holdfast.RefusedCommandException;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisExtension;
import dev.holdfast.testkit.RedisServer;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.ExtendWith;

/** Callers that give up, throw, wait in the wrong place, or close the client. */
@ExtendWith(RedisExtension.class)
class CallerTest {
  @BothLanes
  void threadThatIsAlreadyInterruptedSendsNothingAndKeepsItsFlag(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      Thread.currentThread().interrupt();
      Throwable thrown = catchThrowable(() -> redis.primary().incr("n"));
      assertThat(Thread.interrupted()).isTrue();
      assertThat(thrown).isInstanceOf(CallInterruptedException.class);
      assertThat(Outcome.of(thrown)).isEqualTo(Outcome.NOT_APPLIED);
      assertThat(redis.primary().incr("n")).isEqualTo(1);
    }
  }

  @BothLanes
  void writeThatIsInterruptedAfterItWasSentIsUnknown(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      CompletableFuture<Thread> caller = new CompletableFuture<>();
      pauseWrites(server);
      CompletableFuture<Boolean> keptFlag =
          inThread(
              () -> {
                caller.complete(Thread.currentThread());
                unknown(CallInterruptedException.class, () -> redis.primary().incrby("n", 41));
                return Thread.interrupted();
              });
      awaitPaused(server);
      caller.join().interrupt();

      assertThat(keptFlag.join()).isTrue();
      unpause(server);
      assertThat(redis.primary().incr("other")).isEqualTo(1);
      eventually(() -> assertThat(server.call("GET", "n")).isEqualTo("41"));
    }
  }

  @BothLanes
  void callsThatAreGivenUpAfterSendingLeaveTheirRepliesToNobody(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      pauseWrites(server);
      CompletableFuture<Long> cancelled = redis.primary().async().incrby("a", 10);
      awaitPaused(server);
      CompletableFuture<Long> timed = redis.primary().async().incrby("b", 20);
      unknown(
          CallTimeoutException.class,
          () -> redis.primary().withTimeout(ofMillis(800)).incrby("c", 30));
      CompletableFuture<Long> kept = redis.primary().async().incrby("d", 40);

      assertThat(cancelled.cancel(true)).isTrue();
      assertThat(Outcome.of(catchThrowable(cancelled::join))).isEqualTo(Outcome.UNKNOWN);
      assertThat(Outcome.of(catchThrowable(() -> timed.orTimeout(1, MILLISECONDS).join())))
          .isEqualTo(Outcome.UNKNOWN);
      unpause(server);

      assertThat(kept.join()).isEqualTo(40);
      assertThat(redis.primary().incrby("e", 50)).isEqualTo(50);
    }
  }

  @BothLanes
  void readThatTimesOutIsNotApplied(Lane lane, RedisServer server) {
    server.call("MSET", "a", "1", "b", "2");
    try (Holdfast redis = lane.connect(server.uri())) {
      server.freeze();
      notApplied(
          CallTimeoutException.class, () -> redis.primary().withTimeout(ofMillis(20)).get("a"));
      server.thaw();
      assertThat(redis.primary().get("b")).isEqualTo("2");
    }
  }

  @BothLanes
  void stormOfInterruptsCancelsAndTimeoutsCrossesNoReplyAndLeaksNoPermit(
      Lane lane, RedisServer server) throws Exception {
    int permits = 16;
    long seed = 20_240;
    System.out.println("Seed: " + seed);
    try (Holdfast redis = lane.open(lane.builder(server.uri()).maxPendingCalls(permits))) {
      List<FutureTask<Integer>> callers =
          IntStream.range(0, 3)
              .mapToObj(
                  id -> new FutureTask<>(() -> storm(redis.primary(), id, new Random(seed + id))))
              .toList();
      List<Thread> threads = callers.stream().map(Thread::new).toList();
      threads.forEach(Thread::start);
      while (!callers.stream().allMatch(FutureTask::isDone)) {
        threads.forEach(Thread::interrupt);
        redis.primary().async().get("pace").join();
      }
      for (FutureTask<Integer> caller : callers) {
        assertThat(caller.get()).isPositive();
      }

      pauseWrites(server);
      List<CompletableFuture<Long>> full =
          Stream.generate(() -> redis.primary().async().incr("n")).limit(permits).toList();
      notApplied(OverloadedException.class, () -> redis.primary().incr("n"));
      unpause(server);
      assertThat(full.stream().map(CompletableFuture::join))
          .hasSize(permits)
          .endsWith((long) permits);
    }
  }

  /** Returns how many calls succeeded. Each has a reply that no other call could have. */
  private static int storm(Redis<String, String> redis, int id, Random random) {
    int answered = 0;
    for (int i = 0; i < 1500 || answered == 0; i++) {
      String key = id + ":" + i;
      long own = id * 1_000_000L + i;
      try {
        switch (random.nextInt(3)) {
          case 0 -> redis.async().incrby(key, own).cancel(true);
          case 1 ->
              assertThat(
                      redis
                          .withTimeout(Duration.ofNanos(1 + random.nextInt(300_000)))
                          .incrby(key, own))
                  .isEqualTo(own);
          default -> {
            assertThat(redis.incrby(key, own)).isEqualTo(own);
            answered++;
          }
        }
      } catch (CallInterruptedException | CallTimeoutException | OutcomeUnknownException e) {
        Thread.interrupted();
      }
    }
    return answered;
  }

  @BothLanes
  void codecThatThrowsAnErrorFailsItsCallAlone(Lane lane, RedisServer server) {
    Codec<String> broken =
        new Codec<>() {
          @Override
          public byte[] encode(String value) {
            throw new StackOverflowError();
          }

          @Override
          public String decode(byte[] bytes) {
            throw new OutOfMemoryError("pretended");
          }
        };
    server.call("RPUSH", "l", "a", "b", "c");
    try (Holdfast redis = lane.connect(server.uri())) {
      Redis<String, String> view = redis.primary().withCodecs(Codec.STRING, broken);
      notApplied(CodecException.class, () -> view.rpush("l", "d"));
      notApplied(CodecException.class, () -> view.async().rpush("l", "d").join());
      assertThat(failure(CodecException.class, () -> view.lpop("l")).outcome())
          .isEqualTo(Outcome.APPLIED);
      CompletableFuture<String> failing = view.async().lpop("l");
      CompletableFuture<String> neighbour = redis.primary().async().lpop("l");

      assertThat(failure(CodecException.class, failing::join).outcome()).isEqualTo(Outcome.APPLIED);
      assertThat(neighbour.join()).isEqualTo("c");
    }
  }

  @BothLanes
  void callbackThatThrowsOrWaitsFailsAloneAndAtOnce(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      AsyncRedis<String, String> async = redis.primary().async();
      pauseWrites(server);
      CompletableFuture<Long> first = async.incr("n");
      CompletableFuture<Long> throwing =
          first.thenApply(
              n -> {
                throw new StackOverflowError();
              });
      CompletableFuture<Long> blocking = first.thenApply(n -> redis.primary().incr("blocked"));
      CompletableFuture<String> joining =
          first.thenApply(n -> async.get("n").thenApply(String::trim).join());
      CompletableFuture<String> composed = first.thenCompose(n -> async.get("n"));
      unpause(server);

      // A thread that waits on a future may run its callbacks, so this one only looks.
      eventually(
          () ->
              assertThat(List.of(throwing, blocking, joining, composed))
                  .allMatch(CompletableFuture::isDone));
      failure(StackOverflowError.class, throwing::join);
      assertThat(notApplied(RefusedCommandException.class, blocking::join))
          .hasMessageContaining("I/O thread");
      assertThat(failure(IllegalStateException.class, joining::join))
          .hasMessageContaining("I/O thread");
      assertThat(composed.join()).isEqualTo("1");
      assertThat(redis.primary().get("blocked")).isNull();
    }
  }

  @BothLanes
  void blockingCallKeepsItsDeadlineWhileACallbackHoldsUpTheLoop(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      CompletableFuture<Boolean> entered = new CompletableFuture<>();
      CompletableFuture<Boolean> leave = new CompletableFuture<>();
      pauseWrites(server);
      redis
          .primary()
          .async()
          .incr("n")
          .thenRun(
              () -> {
                entered.complete(true);
                leave.join();
              });
      unpause(server);
      entered.join();
      try {
        Redis<String, String> hasty = redis.primary().withTimeout(ofMillis(100));
        pauseWrites(server);
        HoldfastException failure = failure(HoldfastException.class, () -> hasty.incr("m"));
        assertThat(failure).hasMessageContaining("timeout of 100 ms");
      } finally {
        leave.complete(true);
        unpause(server);
      }
    }
  }

  @BothLanes
  void closeLetsCallsFinishAndRefusesLaterOnes(Lane lane, RedisServer server, FaultProxy proxy) {
    Holdfast redis = lane.connect(proxy.uri());
    proxy.delayReplies(ofMillis(50));
    CompletableFuture<Long> begun = redis.primary().async().incr("n");

    redis.close();

    assertThat(begun).isCompletedWithValue(1L);
    notApplied(ClientClosedException.class, () -> redis.primary().incr("n"));
    notApplied(ClientClosedException.class, () -> redis.primary().async().incr("n").join());
    redis.disconnect();
    redis.close();
    eventually(() -> assertThat(clientsOf(server)).isEmpty());
  }

  @BothLanes
  void closeEndsStuckCallsWithTheirTrueOutcome(Lane lane, RedisServer server) {
    Holdfast sent = lane.open(lane.builder(server.uri()).timeout(Duration.ZERO));
    pauseWrites(server);
    CompletableFuture<Long> inFlight = inThread(() -> sent.primary().incr("n"));
    awaitPaused(server);
    sent.close();
    unknown(ClientClosedException.class, inFlight::join);

    server.kill();
    Holdfast unsent = lane.builder(server.uri()).timeout(Duration.ZERO).build();
    CompletableFuture<Long> waiting = unsent.primary().async().incr("n");
    unsent.close();
    notApplied(ClientClosedException.class, waiting::join);
  }

  @BothLanes
  void disconnectLetsACallInFlightFinish(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      pauseWrites(server);
      CompletableFuture<Long> call = inThread(() -> redis.primary().incr("n"));
      awaitPaused(server);
      redis.disconnect();
      unpause(server);

      assertThat(call.join()).isEqualTo(1);
      eventually(() -> assertThat(clientsOf(server)).isEmpty());
      assertThat(redis.primary().incr("n")).isEqualTo(2);
    }
  }

  /** A thread that waits while it holds a monitor is what pins a carrier. */
  @BothLanes
  void waitingCallerHoldsNoMonitor(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      CompletableFuture<Thread> caller = new CompletableFuture<>();
      pauseWrites(server);
      CompletableFuture<Long> call =
          inThread(
              () -> {
                caller.complete(Thread.currentThread());
                return redis.primary().incr("n");
              });
      awaitPaused(server);
      eventually(() -> assertThat(caller.join().getState()).isEqualTo(Thread.State.WAITING));

      ThreadInfo info =
          ManagementFactory.getThreadMXBean()
              .getThreadInfo(new long[] {caller.join().getId()}, true, false)[0];
      unpause(server);

      assertThat(info.getLockedMonitors()).isEmpty();
      assertThat(call.join()).isEqualTo(1);
    }
  }

  @BothLanes
  @EnabledForJreRange(min = JRE.JAVA_21)
  void thousandsOfVirtualThreadsWaitAtOnce(Lane lane, RedisServer server) throws Exception {
    int threads = 5000;
    ExecutorService virtual =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    try (Holdfast redis = lane.open(lane.builder(server.uri()).timeout(ofSeconds(60)))) {
      AtomicInteger started = new AtomicInteger();
      pauseWrites(server);
      List<CompletableFuture<Long>> calls =
          Stream.generate(
                  () ->
                      CompletableFuture.supplyAsync(
                          () -> {
                            started.incrementAndGet();
                            return redis.primary().incr("n");
                          },
                          virtual))
              .limit(threads)
              .toList();

      // No call can end yet, so the last starts only if the others have left their carriers.
      eventually(() -> assertThat(started).hasValue(threads));
      unpause(server);
      assertThat(calls.stream().map(CompletableFuture::join).distinct()).hasSize(threads);
    } finally {
      virtual.shutdown();
    }
  }
}
