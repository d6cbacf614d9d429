package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.commandCount;
import static dev.holdfast.faults.Checks.notApplied;
import static dev.holdfast.faults.Checks.unknown;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Backoff;
import dev.holdfast.ConnectionException;
import dev.holdfast.Delivery;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SocketOptions;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisExtension;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.Trap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.ExtendWith;

/** Connections that are cut, with a word or in silence. */
@ExtendWith(RedisExtension.class)
class LostConnectionTest {
  @BothLanes
  void writeWhoseReplyIsLostIsNotSentAgainUnderAnyPolicy(
      Lane lane, RedisServer server, FaultProxy proxy) {
    RetryPolicy eager = RetryPolicy.of(Backoff.none(), -1).alsoRetryOn(HoldfastException.class);
    try (Holdfast redis = lane.builder(proxy.uri()).retry(eager).build()) {
      for (int bytes = 0; bytes < 4; bytes++) {
        lane.warm(redis);
        proxy.cutReplyAfter(bytes, "INCR");
        assertThat(unknown(ConnectionException.class, () -> redis.primary().incr("n")))
            .hasMessageContainingAll("INCR", proxy.address(), "not sent again");
        assertThat(redis.primary().get("n")).isEqualTo(Integer.toString(bytes + 1));
      }
      assertThat(server.call("GET", "n")).isEqualTo("4");
    }
  }

  @BothLanes
  void commandsThatCarryNoWriteFlagAreNotRepeatedEither(
      Lane lane, RedisServer server, FaultProxy proxy) {
    try (Holdfast redis = lane.connect(proxy.uri())) {
      proxy.loseNextReply("news");
      unknown(ConnectionException.class, () -> redis.primary().publish("news", "x"));
      proxy.loseNextReply("return 7");
      unknown(ConnectionException.class, () -> redis.primary().call("EVAL", "return 7", 0));
      assertThat(commandCount(server, "publish")).isEqualTo(1);
      assertThat(commandCount(server, "eval")).isEqualTo(1);
    }
  }

  @BothLanes
  void readsAndWritesThatAskForItAreSentAgain(Lane lane, FaultProxy proxy) {
    try (Holdfast redis = lane.connect(proxy.uri())) {
      proxy.loseNextReply("INCR");
      assertThat(redis.primary().withDelivery(Delivery.AT_LEAST_ONCE).incr("n")).isEqualTo(2);

      lane.warm(redis);
      Trap trap = proxy.cutReplyAfter(3, "GET");
      assertThat(redis.primary().get("n")).isEqualTo("2");
      assertThat(trap.hasSprung()).isTrue();
    }
  }

  @BothLanes
  void doubtOutlivesALaterRefusal(Lane lane, FaultProxy proxy) {
    RetryPolicy twice = RetryPolicy.of(Backoff.none(), 2);
    try (Holdfast redis =
        lane.open(lane.builder(proxy.uri()).delivery(Delivery.AT_LEAST_ONCE).retry(twice))) {
      proxy.refuseConnections();
      proxy.loseNextReply("INCR");
      // The shared connection may outlive a lane, and carry the first retry.
      proxy.loseNextReply("INCR");
      unknown(ConnectionException.class, () -> redis.primary().incr("n"));
    }
  }

  @BothLanes
  void silentDropEndsBusyCallsThatHaveNoDeadline(Lane lane, RedisServer server, FaultProxy proxy) {
    server.call("SET", "k", "v");
    try (Holdfast redis = lane.open(lane.builder(proxy.uri()).timeout(Duration.ZERO))) {
      proxy.goSilent();
      assertThat(redis.primary().get("k")).isEqualTo("v");

      lane.warm(redis);
      proxy.goSilent();
      assertThat(unknown(ConnectionException.class, () -> redis.primary().incr("n")))
          .hasMessageContaining("went silent");
      assertThat(server.call("GET", "n")).isNull();
      assertThat(redis.primary().get("k")).isEqualTo("v");
    }
  }

  @BothLanes
  void silentDropIsFoundWhileIdle(Lane lane, FaultProxy proxy) {
    Recorder events = new Recorder();
    try (Holdfast redis = lane.open(lane.builder(proxy.uri()).eventListener(events))) {
      proxy.goSilent();
      events.await("lost " + proxy.address(), 1);
      assertThat(redis.primary().incr("n")).isEqualTo(1);
    }
  }

  @BothLanes
  void attemptThatIsNeverAnsweredIsGivenUpAtTheConnectTimeout(Lane lane, FaultProxy proxy) {
    proxy.goFullySilent();
    SocketOptions quick = SocketOptions.defaults().withConnectTimeout(ofMillis(200));
    try (Holdfast redis = lane.builder(proxy.uri()).socketOptions(quick).build()) {
      assertThat(
              notApplied(
                  ConnectionException.class,
                  () -> redis.primary().withRetry(RetryPolicy.none()).incr("n")))
          .hasMessageContaining("no answer in 200 ms");
      proxy.heal();
      assertThat(redis.primary().incr("n")).isEqualTo(1);
    }
  }

  @BothLanes
  void asyncWritesOfOneThreadKeepTheirOrderAcrossOutages(
      Lane lane, RedisServer server, FaultProxy proxy) {
    try (Holdfast redis = lane.open(lane.builder(proxy.uri()).timeout(ofSeconds(60)))) {
      List<CompletableFuture<Long>> writes = new ArrayList<>();
      for (int i = 0; i < 3000; i++) {
        if (i % 600 == 100) {
          writes.get(i - 1).handle((n, failure) -> n).join();
        } else if (i % 600 == 200) {
          proxy.refuseConnections();
          proxy.resetConnections();
        } else if (i % 600 == 500) {
          proxy.heal();
        }
        writes.add(redis.primary().async().rpush("ids", Integer.toString(i)));
      }
      List<Integer> acknowledged =
          IntStream.range(0, writes.size())
              .filter(i -> writes.get(i).handle((n, failure) -> failure == null).join())
              .boxed()
              .toList();

      List<Integer> stored =
          ((List<?>) server.call("LRANGE", "ids", 0, -1))
              .stream().map(id -> Integer.valueOf(id.toString())).toList();
      assertThat(stored).isSorted().doesNotHaveDuplicates();
      assertThat(acknowledged)
          .hasSizeGreaterThanOrEqualTo(500)
          .allMatch(new HashSet<>(stored)::contains);
    }
  }
}
