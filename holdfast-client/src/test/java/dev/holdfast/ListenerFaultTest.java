package dev.holdfast;

import static dev.holdfast.Queues.awaitDrained;
import static dev.holdfast.Queues.key;
import static dev.holdfast.Queues.keys;
import static dev.holdfast.Queues.numbers;
import static dev.holdfast.Queues.push;
import static dev.holdfast.Queues.until;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.HeldRequest;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.Trap;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A listener behind a proxy that breaks, beside one that reaches the server directly. */
class ListenerFaultTest {
  private static final String LIST = "jobs";

  private final RedisServer server = RedisServer.start();
  private final FaultProxy proxy = FaultProxy.start(server);
  private final Queues.Heard heard = new Queues.Heard();
  private final Holdfast near = Holdfast.builder(server.uri()).eventListener(heard).build();
  private final Holdfast far = Holdfast.builder(proxy.uri()).eventListener(heard).build();
  private final Redis<String, String> redis = near.primary();
  private final List<String> seen = new CopyOnWriteArrayList<>();
  private final Semaphore gate = new Semaphore(0);

  @AfterEach
  void stop() {
    gate.release(100_000);
    far.close();
    near.close();
    proxy.close();
    server.close();
  }

  @Test
  void takeWhoseReplyIsLostIsDeliveredOnceAndInOrder() {
    Listener<String> listener = warm(Listener.on(far.primary(), LIST).lease(ofMinutes(30)));
    push(redis, LIST, numbers(0, 20));
    Trap lost = proxy.loseNextReply("|processing:");
    listener.start(seen::add);
    lost.await();
    awaitDrained(direct().build());
    assertThat(seen).isEqualTo(numbers(0, 20));
  }

  @Test
  void pollOfAnEmptyListEndsBehindASlowServer() {
    Listener<String> listener =
        warm(Listener.on(far.primary(), LIST).lease(Duration.ofMillis(400)));
    proxy.delayReplies(Duration.ofMillis(250));
    assertThat(listener.poll()).isEmpty();
  }

  @Test
  void pollEndsThoughEveryMessageComesAfterItsLease() {
    Listener<String> listener =
        warm(Listener.on(far.primary().withTimeout(ofSeconds(2)), LIST).lease(ofMillis(100)));
    redis.lpush(LIST, "a");
    proxy.delayReplies(ofMillis(150));
    assertThatThrownBy(listener::poll)
        .isInstanceOf(CallTimeoutException.class)
        .hasMessageContaining("after its lease had ended");
    assertThat(direct().build().counts()).isEqualTo(new QueueCounts(1, 0, 0, 0));
  }

  @Test
  void leaseThatIsLostDuringAPollIsReportedOnce() {
    redis.lpush(LIST, "a");
    direct()
        .lease(ofSeconds(1))
        .build()
        .poll(
            message -> {
              redis.del(key(LIST, ":leases"));
              until(() -> heard.events.contains("lost jobs"));
              awaitServerTime(ofSeconds(2));
              return message;
            });
    assertThat(heard.events).containsOnlyOnce("lost jobs");
  }

  @Test
  void requeueThatFailsHalfWayIsPartlyApplied() {
    push(redis, key(LIST, ":dead"), numbers(0, 1500));
    EventListener forbidsScripts =
        new EventListener() {
          @Override
          public void callFinished(CallEvent call) {
            if (call.command().equals("EVALSHA")) {
              server.call("ACL", "SETUSER", "default", "-@scripting");
            }
          }
        };
    try (Holdfast own = Holdfast.builder(server.uri()).eventListener(forbidsScripts).build()) {
      assertThatThrownBy(Listener.on(own.primary(), LIST).build()::requeueDead)
          .hasMessageStartingWith("1000 dead letters")
          .extracting(Outcome::of)
          .isEqualTo(Outcome.PARTLY_APPLIED);
    }
    assertThat(redis.llen(LIST)).isEqualTo(1000);
  }

  @Test
  void listenerThatMayNotWaitEndsAndSaysSo() {
    server.call("ACL", "SETUSER", "default", "-wait");
    push(redis, LIST, List.of("a"));
    Listener<String> listener =
        Listener.on(redis.withDurability(Durability.replicas(1)), LIST).build();
    assertThatThrownBy(() -> listener.listen(seen::add)).hasStackTraceContaining("+wait");
    assertThat(seen).isEmpty();
    assertThat(redis.lrange(LIST, 0, -1)).containsExactly("a");
  }

  @Test
  void closeHandsBackATakeThatNoReplicaConfirms() {
    push(redis, LIST, List.of("a"));
    Listener<String> listener =
        Listener.on(redis.withDurability(Durability.replicas(1)), LIST).build();
    listener.start(seen::add);
    until(() -> redis.llen(LIST) == 0);
    listener.close();
    assertThat(seen).isEmpty();
    assertThat(redis.lrange(LIST, 0, -1)).containsExactly("a");
  }

  @Test
  void pollWhoseReplyIsLostGetsThatMessage() {
    Listener<String> listener = warm(Listener.on(far.primary(), LIST));
    push(redis, LIST, List.of("a", "b"));
    Trap lost = proxy.loseNextReply("|processing:");
    assertThat(listener.poll()).contains("a");
    assertThat(lost.hasSprung()).isTrue();
    assertThat(redis.lrange(LIST, 0, -1)).containsExactly("b");
  }

  @Test
  void repeatedOrLateAcknowledgementLeavesTwinsAlone() {
    push(redis, LIST, List.of("twin", "twin", "twin", "twin"));
    Listener<String> counter = direct().build();
    Listener.on(far.primary(), LIST).concurrency(2).prefetch(0).build().start(this::waitAtGate);
    until(() -> seen.size() == 2);

    Trap lost = proxy.loseNextReply("done");
    gate.release();
    lost.await();
    until(() -> seen.size() == 3);
    assertThat(counter.counts()).hasToString("1 waiting (0 retrying), 2 in flight, 0 dead");

    HeldRequest late = proxy.holdNextRequest("done");
    gate.release();
    late.await();
    until(() -> seen.size() == 4);
    assertThat(late.deliver()).contains("STALE");
    assertThat(redis.lrange(keys(redis, "*|processing:*").get(0), 0, -1)).hasSize(2);

    gate.release(2);
    awaitDrained(counter);
    assertThat(seen).hasSize(4);
  }

  @Test
  void slowHandlerKeepsItsMessageForManyLeases() {
    redis.lpush(LIST, "slow");
    Listener.on(far.primary(), LIST).lease(ofSeconds(2)).build().start(this::waitAtGate);
    until(() -> seen.size() == 1);
    direct().lease(ofSeconds(2)).build().start(seen::add);
    awaitServerTime(ofSeconds(5));
    assertThat(seen).containsExactly("slow");
    assertThat(heard.events).isEmpty();
  }

  @Test
  void listenerThatWasWrittenOffRemovesNothingAndJoinsAgain() {
    redis.lpush(LIST, "a");
    Semaphore own = new Semaphore(0);
    List<String> seenByFirst = new CopyOnWriteArrayList<>();
    Listener.on(far.primary(), LIST)
        .lease(ofMillis(500))
        .build()
        .start(
            message -> {
              seenByFirst.add(message);
              own.acquire();
            });
    until(() -> seenByFirst.size() == 1);
    String first = keys(redis, "*|processing:*").get(0);
    proxy.refuseConnections();
    proxy.resetConnections();
    Listener<String> second = direct().lease(ofSeconds(2)).build();
    second.start(this::waitAtGate);
    until(() -> seen.size() == 1);

    own.release(100);
    redis.lpush(LIST, "b");
    proxy.heal();
    until(() -> seenByFirst.size() == 2 && second.counts().inFlight() == 1);
    assertThat(seenByFirst).containsExactly("a", "b");
    assertThat(keys(redis, "*|processing:*")).hasSize(1).doesNotContain(first);
    assertThat(heard.events).contains("took over jobs 1", "lost jobs");
    assertThat(server.info("commandstats")).doesNotContainKey("cmdstat_scan");
  }

  @Test
  void afterAnOutageNothingIsTakenOverForOneLease() {
    Duration lease = ofSeconds(2);
    Listener.on(far.primary(), LIST).lease(lease).build().start(seen::add);
    until(() -> redis.zcard(key(LIST, ":leases")) == 1);
    awaitServerTime(lease);
    proxy.refuseConnections();
    proxy.resetConnections();
    String other = key(LIST, "|processing:0000000000000001");
    redis.rpush(other, "theirs");
    redis.call("ZADD", key(LIST, ":leases"), 1, other);
    awaitServerTime(lease);

    long healed = System.nanoTime();
    proxy.heal();
    until(() -> seen.contains("theirs"));
    assertThat(Duration.ofNanos(System.nanoTime() - healed)).isGreaterThanOrEqualTo(lease);
  }

  @Test
  void pollsAloneTakeOverFromADeadListener() {
    String other = key(LIST, "|processing:0000000000000001");
    redis.rpush(other, "theirs");
    redis.call("ZADD", key(LIST, ":leases"), 1, other);
    assertThat(direct().build().poll()).isEmpty();
    until(() -> direct().lease(ofMillis(500)).build().poll().isPresent());
    assertThat(keys(redis, "*")).isEmpty();
  }

  @Test
  void listenerOutlivesASilentDropAndAServerThatRestartsEmpty() {
    Redis<String, String> impatient = far.primary().withRetry(RetryPolicy.none());
    Listener.on(impatient, LIST).readTime(ofMillis(200)).build().start(seen::add);
    redis.lpush(LIST, "a");
    until(() -> seen.contains("a"));
    proxy.goSilent();
    redis.lpush(LIST, "b");
    until(() -> seen.contains("b"));
    server.kill();
    server.restartEmpty();
    server.call("LPUSH", LIST, "c");
    until(() -> seen.contains("c"));
  }

  @Test
  void listenerWaitsOutAServerThatIsAReplicaForAWhile() {
    try (RedisServer other = RedisServer.start()) {
      other.call("LPUSH", LIST, "a");
      server.call("REPLICAOF", other.host(), other.port());
      server.awaitCaughtUpWith(other);
      direct().build().start(seen::add);
      until(() -> heard.lastFailedCall.contains("READONLY"));
      server.call("REPLICAOF", "NO", "ONE");
      until(() -> seen.contains("a"));
    }
  }

  @Test
  void closeGivesUpOnAServerThatIsAwayAndLeavesTheMessageThere() {
    redis.lpush(LIST, "a");
    Listener<String> listener = Listener.on(far.primary(), LIST).build();
    listener.start(this::waitAtGate);
    until(() -> seen.size() == 1);
    proxy.goFullySilent();
    gate.release();
    listener.close();
    assertThat(direct().build().counts().inFlight()).isEqualTo(1);
  }

  @Test
  void pollGivesItsResultThoughTheAcknowledgementCannotBeMade() {
    redis.lpush(LIST, "a");
    CheckedFunction<String, String, RuntimeException> cutOff =
        message -> {
          proxy.goFullySilent();
          return message;
        };
    assertThat(Listener.on(far.primary(), LIST).build().poll(cutOff)).contains("a");
    assertThat(direct().build().counts().inFlight()).isEqualTo(1);
  }

  @Test
  void pollFailsWhenTheServerIsAway() {
    proxy.refuseConnections();
    proxy.resetConnections();
    assertThatThrownBy(Listener.on(far.primary().withTimeout(ofMillis(200)), LIST).build()::poll)
        .isInstanceOf(CallTimeoutException.class);
  }

  @Test
  void queueDrainsWhileTheServerIsOutOfMemory() {
    push(redis, LIST + "|processing", List.of("old"));
    push(redis, LIST, List.of("bad", "good"));
    server.call("CONFIG", "SET", "maxmemory", "1");
    assertThatThrownBy(() -> redis.lpush(LIST, "more")).hasMessageContaining("OOM");
    Listener<String> listener = direct().maxAttempts(2).backoff(Backoff.none()).build();
    listener.start(
        message -> {
          if (message.equals("bad")) {
            throw new IOException("no");
          }
        });
    until(() -> heard.events.size() == 5);
    assertThat(heard.events)
        .containsExactlyInAnyOrder(
            "handled jobs", "handled jobs", "failed jobs 1 no", "failed jobs 2 no", "dead jobs");
    assertThat(listener.requeueDead(1)).isEqualTo(1);
    until(() -> heard.events.size() == 8);
  }

  @Test
  void scriptThatFailsHalfWayLosesNothing() {
    push(redis, LIST, List.of("a", "b", "c"));
    CompletableFuture<Void> done = direct().build().start(this::waitAtGate);
    until(() -> seen.size() == 1);
    server.call("ACL", "SETUSER", "default", "-ltrim", "-lset");
    gate.release();
    assertThatThrownBy(done::join).hasMessageContaining("EVALSHA");

    server.call("ACL", "SETUSER", "default", "+@all");
    String leases = key(LIST, ":leases");
    redis.call("ZADD", leases, 1, redis.call("ZRANGE", leases, 0, 0).asList().get(0).asString());
    direct().lease(ofMillis(500)).build().start(seen::add);
    until(() -> seen.containsAll(List.of("a", "b", "c")));
  }

  @Test
  void durabilityHoldsMessagesBackButNotTheLease() {
    redis.lpush(LIST, "a");
    Redis<String, String> durable =
        redis.withDurability(Durability.replicas(1)).withDelivery(Delivery.EXACTLY_ONCE);
    Listener.on(durable, LIST).lease(ofSeconds(2)).build().start(seen::add);
    until(() -> redis.zcard(key(LIST, ":leases")) == 1);
    List<Reply> first = redis.call("ZRANGE", key(LIST, ":leases"), 0, 0, "WITHSCORES").asList();
    until(
        () ->
            !redis.call("ZRANGE", key(LIST, ":leases"), 0, 0, "WITHSCORES").asList().equals(first));
    assertThat(seen).isEmpty();
    try (RedisServer replica = RedisServer.builder().replicaOf(server).start()) {
      until(() -> seen.contains("a") && replica.call("EXISTS", LIST).equals(0L));
    }
  }

  private Listener.Builder<String> direct() {
    return Listener.on(redis, LIST);
  }

  /** Loads the script, so that a trap meets a call that runs. */
  private static Listener<String> warm(Listener.Builder<String> builder) {
    Listener<String> listener = builder.build();
    assertThat(listener.poll()).isEmpty();
    return listener;
  }

  private void waitAtGate(String message) throws InterruptedException {
    seen.add(message);
    gate.acquire();
  }

  /** Leases run by the server's clock. */
  private void awaitServerTime(Duration time) {
    redis.call("SET", "timer", "", "PX", time.toMillis());
    until(() -> redis.get("timer") == null);
  }
}
