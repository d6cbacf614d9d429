package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.clientsOf;
import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.inThread;
import static dev.holdfast.faults.Checks.portOf;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.Holdfast;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SentinelMode;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Which connections stay open, in each mode and after each kind of disconnect. */
class SentinelDisconnectTest {
  private static SentinelGroup group;

  @BeforeAll
  static void start() {
    group = Clients.calmGroup().start();
  }

  @AfterAll
  static void stop() {
    group.close();
  }

  /** Each test's close is thereby checked to leave nothing open. */
  @AfterEach
  void nothingIsLeftOpen() {
    awaitNoClients(group.nodes());
    awaitNoClients(group.sentinels());
  }

  static Stream<Arguments> lanesAndModes() {
    return Stream.of(Lane.values())
        .flatMap(lane -> Stream.of(SentinelMode.values()).map(mode -> arguments(lane, mode)));
  }

  @ParameterizedTest
  @MethodSource("lanesAndModes")
  void clientClosesEverythingUntilItsNextCall(Lane lane, SentinelMode mode) {
    try (Holdfast redis = lane.builder(group.uri()).sentinelMode(mode).build()) {
      for (int round = 0; round < 2; round++) {
        lane.warm(redis);
        redis.write().incr("n");
        redis.read().get("n");
        int watching = mode == SentinelMode.WATCH ? 1 : 0;
        group
            .sentinels()
            .forEach(
                sentinel -> eventually(() -> assertThat(clientsOf(sentinel)).hasSize(watching)));

        redis.disconnect();

        awaitNoClients(group.nodes());
        awaitNoClients(group.sentinels());
      }
    }
  }

  @ParameterizedTest
  @MethodSource("lanesAndModes")
  void viewClosesOnlyItsOwnRole(Lane lane, SentinelMode mode) {
    try (Holdfast redis = lane.builder(group.uri()).sentinelMode(mode).build()) {
      RedisServer primary = group.primary();
      redis.primary().incr("n");
      redis.replica().get("n");
      List<String> toPrimary = clientsOf(primary);

      redis.replica().disconnect();
      redis.replica().disconnect();
      awaitNoClients(group.replicas());
      assertThat(clientsOf(primary)).isNotEmpty().containsAll(toPrimary);

      redis.replica().get("n");
      redis.primary().disconnect();
      awaitNoClients(List.of(primary));
      assertThat(group.replicas()).anyMatch(replica -> !clientsOf(replica).isEmpty());
      assertThat(redis.primary().incr("n")).isPositive();
    }
  }

  @ParameterizedTest
  @MethodSource("lanesAndModes")
  void replicaIsKeptUntilADisconnectAndThenMayChange(Lane lane, SentinelMode mode) {
    try (Holdfast redis = lane.builder(group.uri()).sentinelMode(mode).build()) {
      int first = portOf(redis.replica());
      assertThat(IntStream.range(0, 20).map(i -> portOf(redis.replica()))).containsOnly(first);
      eventually(
          () -> {
            redis.replica().disconnect();
            assertThat(portOf(redis.replica())).isNotIn(first, group.primary().port());
          });
    }
  }

  @ParameterizedTest
  @MethodSource("lanesAndModes")
  void disconnectsFailNoCall(Lane lane, SentinelMode mode) {
    try (Holdfast redis =
        lane.builder(group.uri()).sentinelMode(mode).retry(RetryPolicy.none()).build()) {
      String key = lane + "/" + mode;
      CompletableFuture<Long> calls =
          inThread(
              () ->
                  LongStream.range(0, 200).map(i -> redis.primary().incr(key)).max().orElseThrow());
      eventually(
          () -> {
            redis.disconnect();
            assertThat(calls).isDone();
          });
      assertThat(calls.join()).isEqualTo(200);
    }
  }

  @Test
  void resp2SentinelsAreAskedOnAnotherConnectionAlsoAroundADisconnect() {
    Recorder events = new Recorder();
    try (Holdfast redis =
        Holdfast.builder(group.uri()).resp3(false).eventListener(events).build()) {
      for (int round = 0; round < 10; round++) {
        CompletableFuture<Long> call = redis.primary().async().incr("resp2");
        redis.disconnect();
        assertThat(call.join()).isEqualTo(round + 1);
      }
      assertThat(events.all("connectFailed")).isEmpty();
    }
  }

  @Test
  void disconnectDoesNotWaitForASentinelThatIsSilent() {
    try (FaultProxy proxy = FaultProxy.start(group.sentinels().get(0));
        Holdfast redis =
            Holdfast.builder("redis+sentinel://" + proxy.address() + "/mymaster")
                .sentinelPollInterval(ofMinutes(10))
                .build()) {
      proxy.goFullySilent();
      // A second connection is the probe that an unanswered health check brings.
      eventually(() -> assertThat(proxy.acceptedConnections()).isGreaterThan(1));

      redis.disconnect();

      eventually(() -> assertThat(proxy.openConnections()).isZero());
    }
  }

  private static void awaitNoClients(List<RedisServer> servers) {
    servers.forEach(
        server -> eventually(() -> assertThat(clientsOf(server)).as("%s", server).isEmpty()));
  }
}
