package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.failure;
import static dev.holdfast.faults.Checks.inThread;
import static dev.holdfast.faults.Checks.notApplied;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.AsyncRedis;
import dev.holdfast.Backoff;
import dev.holdfast.CallTimeoutException;
import dev.holdfast.ConnectionException;
import dev.holdfast.Holdfast;
import dev.holdfast.Outcome;
import dev.holdfast.OverloadedException;
import dev.holdfast.RetryPolicy;
import dev.holdfast.ServerErrorException;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RawConnection;
import dev.holdfast.testkit.RedisExtension;
import dev.holdfast.testkit.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.ExtendWith;

/** Servers that are down or refuse for now, under each kind of policy. */
@ExtendWith(RedisExtension.class)
class RetryingTest {
  @BothLanes
  void countedPolicyTellsItsHandlerAndThrowsTheLastError(Lane lane, RedisServer server) {
    List<Integer> counts = new CopyOnWriteArrayList<>();
    RetryPolicy policy =
        RetryPolicy.of(Backoff.constant(ofMillis(5)), 3)
            .onFailure((error, count) -> counts.add(count));
    server.kill();
    try (Holdfast redis = lane.builder(server.uri()).retry(policy).build()) {
      assertThat(notApplied(ConnectionException.class, () -> redis.primary().incr("n")))
          .hasMessageContainingAll("INCR did not run", server.address());
      assertThat(counts).containsExactly(1, 2, 3, 4);
    }
  }

  @BothLanes
  void deadlineThatCutsAPolicyShortSaysSo(Lane lane, RedisServer server) {
    server.kill();
    try (Holdfast redis =
        lane.builder(server.uri())
            .retry(RetryPolicy.of(Backoff.constant(ofMinutes(1)), 25))
            .timeout(ofSeconds(1))
            .build()) {
      assertThat(notApplied(CallTimeoutException.class, () -> redis.primary().incr("n")))
          .hasMessageContaining("cut the retries short after 1 of 26")
          .hasCauseInstanceOf(ConnectionException.class);
    }
  }

  @BothLanes
  void policyChoosesWhichErrorsAreRetried(Lane lane, RedisServer server) {
    try (Holdfast redis = lane.connect(server.uri())) {
      server.call("CONFIG", "SET", "maxmemory", 1);
      assertThat(notApplied(ServerErrorException.class, () -> redis.primary().incr("n")).code())
          .isEqualTo("OOM");
      RetryPolicy patient = RetryPolicy.defaults().alsoRetryOnCodes("OOM");
      notApplied(
          ServerErrorException.class,
          () -> redis.primary().withRetry(patient.onlyIf(error -> false)).incr("n"));

      CountDownLatch refusals = new CountDownLatch(2);
      CompletableFuture<Long> call =
          inThread(
              () ->
                  redis
                      .primary()
                      .withRetry(patient.onFailure((error, count) -> refusals.countDown()))
                      .incr("n"));
      eventually(() -> assertThat(refusals.getCount()).isZero());
      server.call("CONFIG", "SET", "maxmemory", 0);
      assertThat(call.join()).isEqualTo(1);
    }
  }

  @BothLanes
  void handlerThatThrowsFailsOnlyItsCall(Lane lane, RedisServer server) {
    Error broken = new AssertionError("broken handler");
    try (Holdfast redis = lane.connect(server.uri())) {
      server.call("CONFIG", "SET", "min-replicas-to-write", 1);
      RetryPolicy policy =
          RetryPolicy.defaults()
              .onFailure(
                  (error, count) -> {
                    throw broken;
                  });
      assertThat(
              notApplied(
                  ServerErrorException.class, () -> redis.primary().withRetry(policy).incr("n")))
          .hasSuppressedException(broken);
      assertThat(redis.primary().get("n")).isNull();
    }
  }

  @BothLanes
  void serverAtMaxclientsIsRetriedUntilASlotFrees(Lane lane, RedisServer server) {
    Recorder events = new Recorder();
    RawConnection occupant = server.connect();
    occupant.call("CONFIG", "SET", "maxclients", 1);
    try (Holdfast redis = lane.builder(server.uri()).eventListener(events).build()) {
      CompletableFuture<Long> call = inThread(() -> redis.primary().incr("n"));
      eventually(
          () ->
              assertThat(events.all("retrying INCR"))
                  .anyMatch(event -> event.contains("maxclients")));
      occupant.close();
      assertThat(call.join()).isEqualTo(1);
    }
  }

  @BothLanes
  void serverThatIsLoadingIsRetried(Lane lane) {
    Recorder events = new Recorder();
    try (RedisServer server =
            RedisServer.builder()
                .config("key-load-delay", 15_000)
                .config("rdbcompression", "no")
                .start();
        Holdfast redis =
            lane.builder(server.uri()).timeout(ofSeconds(60)).eventListener(events).build()) {
      // A server that is loading answers only after each 2 MB.
      server.call("DEBUG", "POPULATE", 200, "filler", 100_000);
      server.beginRestart();
      events.await("lost", 1);
      assertThat(redis.primary().incr("n")).isEqualTo(1);
      assertThat(events.all("retrying INCR")).anyMatch(event -> event.contains("LOADING"));
    }
  }

  @BothLanes
  void addressThatLeadsToADemotedNodeIsDialledAgain(Lane lane, RedisServer old, FaultProxy proxy) {
    try (RedisServer next = RedisServer.start();
        Holdfast redis = lane.connect(proxy.uri())) {
      proxy.retarget(next);
      old.call("REPLICAOF", next.host(), next.port());
      assertThat(redis.primary().incr("n")).isEqualTo(1);
      assertThat(next.call("GET", "n")).isEqualTo("1");
    }
  }

  @BothLanes
  void refusedWritesOfOneThreadKeepTheirOrder(Lane lane, RedisServer server) {
    Recorder events = new Recorder();
    List<String> ids = IntStream.range(0, 400).mapToObj(Integer::toString).toList();
    try (Holdfast redis =
        lane.open(
            lane.builder(server.uri())
                .retry(RetryPolicy.of(Backoff.constant(ofMillis(500)), -1))
                .eventListener(events))) {
      server.call("CONFIG", "SET", "min-replicas-to-write", 1);
      redis.primary().async().rpush("ids", ids.get(0)).exceptionally(failure -> 0L).getNow(0L);
      events.await("retrying RPUSH", 1);
      server.call("CONFIG", "SET", "min-replicas-to-write", 0);

      ids.stream().skip(1).forEach(id -> redis.primary().rpush("ids", id));

      assertThat(server.call("LRANGE", "ids", 0, -1)).isEqualTo(ids);
    }
  }

  @BothLanes
  void outageHoldsABoundedNumberOfCallsAndSendsNoneThatWasGivenUp(Lane lane, RedisServer server) {
    server.kill();
    try (Holdfast redis =
        lane.builder(server.uri()).maxPendingCalls(3).timeout(ofSeconds(60)).build()) {
      AsyncRedis<String, String> async = redis.primary().async();
      CompletableFuture<Long> first = async.rpush("ids", "first");
      CompletableFuture<Long> cancelled = async.rpush("ids", "cancelled");
      CompletableFuture<Long> abandoned = async.rpush("ids", "abandoned");
      assertThat(
              notApplied(OverloadedException.class, () -> redis.primary().rpush("ids", "refused")))
          .hasMessageContaining("maxPendingCalls is 3");

      cancelled.cancel(true);
      assertThat(Outcome.of(catchThrowable(cancelled::join))).isEqualTo(Outcome.NOT_APPLIED);
      failure(TimeoutException.class, () -> abandoned.orTimeout(10, MILLISECONDS).join());
      notApplied(
          CallTimeoutException.class,
          () -> redis.primary().withTimeout(ofMillis(50)).rpush("ids", "late"));
      CompletableFuture<Long> last = async.rpush("ids", "last");
      server.restart();

      assertThat(List.of(first.join(), last.join())).containsExactly(1L, 2L);
      assertThat(server.call("LRANGE", "ids", 0, -1)).isEqualTo(List.of("first", "last"));
    }
  }

  @BothLanes
  void outageHoldsABoundedNumberOfBytes(Lane lane, RedisServer server) {
    String value = "x".repeat(60_000);
    server.kill();
    try (Holdfast redis =
        lane.builder(server.uri()).maxPendingBytes(100_000).timeout(ofSeconds(60)).build()) {
      List<CompletableFuture<Long>> held =
          List.of(
              redis.primary().async().rpush("l", value), redis.primary().async().rpush("l", value));
      assertThat(notApplied(OverloadedException.class, () -> redis.primary().rpush("l", "small")))
          .hasMessageContaining("maxPendingBytes is 100000");
      server.restart();
      held.forEach(CompletableFuture::join);

      assertThat(redis.primary().rpush("l", value.repeat(10)))
          .as("one value above the bound")
          .isEqualTo(3);
    }
  }
}
