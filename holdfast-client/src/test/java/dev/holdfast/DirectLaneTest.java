package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.holdfast.internal.dispatch.Leaks;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RawConnection;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What is special to the lane. The fault tests run with it on and off besides. */
class DirectLaneTest {
  private final RedisServer server = RedisServer.start();
  private final FaultProxy proxy = FaultProxy.start(server);
  private final Holdfast client = Holdfast.connect(proxy.uri());
  private final Redis<String, String> redis = client.primary();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void stop() {
    threads.shutdownNow();
    client.close();
    proxy.close();
    server.close();
  }

  @Test
  void laneOpensUnderDemandAndClosesWhenIdle() {
    redis.set("k", "v");
    assertThat(proxy.acceptedConnections()).isEqualTo(1);
    LaneWarmUp.warm(redis);
    assertThat(proxy.acceptedConnections()).isGreaterThan(1);
    await().until(() -> proxy.openConnections() == 1);
  }

  @Test
  void clientWithTheLaneOffKeepsToOneConnection() {
    client.close();
    int before = proxy.acceptedConnections();
    try (Holdfast plain = Holdfast.builder(proxy.uri()).directLane(false).build()) {
      IntStream.range(0, 500).forEach(i -> plain.primary().incr("n"));
    }
    assertThat(proxy.acceptedConnections()).isEqualTo(before + 1);
  }

  @Test
  void callsUseTheSharedConnectionWhenTheServerRefusesALane() {
    try (RawConnection admin = server.connect()) {
      admin.call("CONFIG", "SET", "maxclients", "1");
      long calls = 0;
      while (proxy.acceptedConnections() == 1 || calls < 500) {
        assertThat(redis.withRetry(RetryPolicy.none()).incr("n")).isEqualTo(++calls);
      }
    }
  }

  @Test
  void errorReplyFailsItsCallAndLeavesTheLaneInUse() {
    redis.set("text", "x");
    long lane = LaneWarmUp.warm(redis);
    assertThatThrownBy(() -> redis.incr("text"))
        .isInstanceOfSatisfying(
            ServerErrorException.class,
            e -> assertThat(e.outcome()).isEqualTo(Outcome.NOT_APPLIED));
    assertThat(LaneWarmUp.warm(redis)).isEqualTo(lane);
  }

  @Test
  void tripGivesItsRoomBackHoweverItEnds() {
    redis.set("text", "x");
    for (String key : List.of("n", "text")) {
      LaneWarmUp.warm(redis);
      Batch<String, String> batch = redis.pipeline();
      batch.incr("n").cancel(false);
      batch.incr(key);
      batch.get("n");
      assertThatThrownBy(batch::execute).isInstanceOf(BatchException.class);
    }
    LaneWarmUp.warm(redis);
    server.call("CLIENT", "PAUSE", "30000", "WRITE");
    assertThatThrownBy(() -> redis.withTimeout(Duration.ofMillis(20)).incr("n"))
        .isInstanceOf(OutcomeUnknownException.class);
    server.call("CLIENT", "UNPAUSE");
    client.close();
    assertThat(Leaks.of(redis.engine.dispatcher(), List.of(0))).isEmpty();
  }

  @Test
  void slowReplyIsWaitedForByTheLoop() {
    LaneWarmUp.warm(redis);
    assertThat(redis.call("DEBUG", "SLEEP", "0.3").asString()).isEqualTo("OK");
    LaneWarmUp.warm(redis);
    proxy.delayReplies(Duration.ofMillis(200));
    assertThat(redis.incr("n")).isEqualTo(1);
    assertThat(redis.incr("n")).isEqualTo(2);
  }

  @Test
  void writeAfterTheServerHasClosedTheLaneIsNotInDoubt() {
    long lane = LaneWarmUp.warm(redis);
    server.call("CLIENT", "KILL", "ID", lane);
    await().until(() -> proxy.openConnections() == 1);
    assertThat(redis.incr("n")).isEqualTo(1);
  }

  @Test
  void writeWhoseReplyIsLostOnTheLaneIsUnknownAndNotSentAgain() {
    LaneWarmUp.warm(redis);
    proxy.loseNextReply("INCR");
    assertThatThrownBy(() -> redis.incr("n")).isInstanceOf(OutcomeUnknownException.class);
    assertThat(redis.get("n")).isEqualTo("1");
  }

  @Test
  void callbackThatWaitsForALaterFutureOfItsBatchThrowsAsItWouldOnTheLoop() {
    LaneWarmUp.warm(redis);
    Batch<String, String> batch = redis.pipeline();
    CompletableFuture<Long> first = batch.incr("n");
    CompletableFuture<Long> second = batch.incr("n");
    CompletableFuture<Long> sum = first.thenApply(n -> n + second.join());
    assertThat(batch.execute()).containsExactly(1L, 2L);
    assertThatThrownBy(sum::join).hasCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void blockingCallDoesNotOvertakeItsThreadsAsyncWrites() {
    LaneWarmUp.warm(redis);
    for (long n = 2; n <= 2_000; n += 2) {
      redis.async().incr("n");
      assertThat(redis.incr("n")).isEqualTo(n);
      redis.get("n");
    }
  }

  @Test
  void callDoesNotOvertakeAWriteThatTimedOutOnTheLane() {
    LaneWarmUp.warm(redis);
    server.call("CLIENT", "PAUSE", "30000", "WRITE");
    assertThatThrownBy(() -> redis.withTimeout(Duration.ofMillis(100)).incr("n"))
        .isInstanceOf(OutcomeUnknownException.class);
    assertThatThrownBy(() -> redis.withTimeout(Duration.ofMillis(200)).get("n"))
        .isInstanceOf(CallTimeoutException.class);
    server.call("CLIENT", "UNPAUSE");
    assertThat(redis.get("n")).isEqualTo("1");
  }

  @Test
  void laneDoesNotOvertakeAWriteThatTimedOutOnTheSharedConnection() {
    LaneWarmUp.warm(redis);
    server.call("CLIENT", "PAUSE", "30000", "WRITE");
    CompletableFuture<Long> write = redis.async().incr("n");
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(5))
        .until(() -> server.info("clients").get("blocked_clients").equals("1"));
    write.cancel(false);
    assertThatThrownBy(() -> redis.withTimeout(Duration.ofMillis(200)).get("n"))
        .isInstanceOf(CallTimeoutException.class);
    server.call("CLIENT", "UNPAUSE");
    assertThat(redis.get("n")).isEqualTo("1");
  }

  @Test
  void threadsOnLanesAndOffThemEachGetTheirOwnRepliesThroughDisconnects() {
    AtomicBoolean stop = new AtomicBoolean();
    List<CompletableFuture<Long>> counts = new ArrayList<>();
    for (int t = 0; t < 5; t++) {
      String key = "n" + t;
      counts.add(CompletableFuture.supplyAsync(() -> countUntil(stop, key), threads));
    }
    for (int round = 0; round < 5; round++) {
      await()
          .until(
              () ->
                  proxy.openConnections() > 1
                      || counts.stream().anyMatch(CompletableFuture::isDone));
      client.disconnect();
    }
    stop.set(true);
    counts.forEach(count -> assertThat(count.join()).isPositive());
  }

  @Test
  void manualFailoverLosesNoWriteThatALaneCarried() {
    try (SentinelGroup group = SentinelGroup.start();
        Holdfast watched = Holdfast.connect(group.uri())) {
      LaneWarmUp.warm(watched.primary());
      AtomicBoolean stop = new AtomicBoolean();
      CompletableFuture<Long> acknowledged =
          CompletableFuture.supplyAsync(() -> acknowledgedUntil(stop, watched.primary()), threads);
      RedisServer promoted = group.failover();
      stop.set(true);
      long count = acknowledged.join();
      assertThat(Long.parseLong((String) promoted.call("GET", "n"))).isGreaterThanOrEqualTo(count);
    }
  }

  private long countUntil(AtomicBoolean stop, String key) {
    long count = 0;
    do {
      assertThat(redis.incr(key)).isEqualTo(++count);
    } while (!stop.get());
    return count;
  }

  private static long acknowledgedUntil(AtomicBoolean stop, Redis<String, String> view) {
    long count = 0;
    do {
      try {
        view.incr("n");
        count++;
      } catch (OutcomeUnknownException e) {
        // In flight when the failover began, and not confirmed: allowed, and not counted.
      }
    } while (!stop.get());
    return count;
  }
}
