package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.inThread;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Holdfast;
import dev.holdfast.Reply;
import dev.holdfast.SocketOptions;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RawConnection;
import dev.holdfast.testkit.RedisExtension;
import dev.holdfast.testkit.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** A server that is slow is not a connection that is dead. */
@ExtendWith(RedisExtension.class)
class SlowServerTest {
  /** Well beyond the time in which a silent drop is found. */
  private static final int SLOW_MILLIS = 2500;

  @Test
  void slowCommandIsWaitedFor(RedisServer server) {
    assertWaitedFor(
        server, () -> inThread(() -> server.call("DEBUG", "SLEEP", SLOW_MILLIS / 1000.0)));
  }

  @Test
  void pauseOfWritesIsWaitedFor(RedisServer server) {
    assertWaitedFor(server, () -> server.call("CLIENT", "PAUSE", SLOW_MILLIS, "WRITE"));
  }

  @Test
  void pauseOfWritesIsWaitedForByAUserWhoMayNotProbeForIt(RedisServer server) {
    server.call("ACL", "SETUSER", "default", "-publish", "-eval");
    assertWaitedFor(server, () -> server.call("CLIENT", "PAUSE", SLOW_MILLIS, "WRITE"));
  }

  @Test
  void ownScriptThatMakesTheServerBusyIsWaitedFor(RedisServer server) {
    server.call("CONFIG", "SET", "lua-time-limit", 50);
    String slow =
        "local function now() local t = redis.call('TIME') return t[1] * 1000 + t[2] / 1000 end"
            + " local start = now() while now() - start < tonumber(ARGV[1]) do end return 7";
    try (Clients clients = new Clients(server.uri())) {
      Clients.Client other = clients.all.get(0);
      Clients.Client runner = clients.all.get(1);
      CompletableFuture<Reply> script =
          inThread(() -> runner.primary().call("EVAL", slow, 0, SLOW_MILLIS));
      eventually(
          () -> assertThatThrownBy(() -> server.call("GET", "n")).hasMessageContaining("BUSY"));

      assertThat(other.primary().incr("n")).isEqualTo(1);

      assertThat(script.join().asLong()).isEqualTo(7);
      clients.each(client -> assertThat(client.events().all("lost")).isEmpty());
    }
  }

  @BothLanes
  void serverThatAllowsOneConnectionServesBusyAndSlowCalls(Lane lane, RedisServer server) {
    Recorder events = new Recorder();
    try (RawConnection admin = server.connect()) {
      admin.call("CONFIG", "SET", "maxclients", 2);
      try (Holdfast redis = lane.builder(server.uri()).eventListener(events).build()) {
        for (int i = 1; i <= 300; i++) {
          assertThat(redis.primary().incr("n")).isEqualTo(i);
        }
        admin.call("CLIENT", "PAUSE", 1800, "WRITE");
        assertThat(redis.primary().incr("n")).isEqualTo(301);
        assertThat(events.all("lost")).isEmpty();
      }
    }
  }

  @BothLanes
  void attemptTimeoutRepeatsAReadButNeverAWrite(Lane lane, RedisServer server, FaultProxy proxy) {
    Recorder events = new Recorder();
    SocketOptions unwatched = SocketOptions.defaults().withSilentDropDetection(false);
    server.call("SET", "k", "v");
    // No lane is warmed: a client with an attemptTimeout need not use one.
    try (Holdfast redis =
        lane.builder(proxy.uri())
            .socketOptions(unwatched)
            .attemptTimeout(ofMillis(300))
            .eventListener(events)
            .build()) {
      IntStream.range(0, 100).forEach(i -> redis.primary().get("k"));
      proxy.goSilent();
      assertThat(redis.primary().get("k")).isEqualTo("v");
      assertThat(events.all("retrying GET 1")).anyMatch(event -> event.contains("attemptTimeout"));

      server.call("CLIENT", "PAUSE", 1000, "WRITE");
      assertThat(redis.primary().incr("n")).isEqualTo(1);
      assertThat(events.all("retrying INCR")).isEmpty();
    }
  }

  private static void assertWaitedFor(RedisServer server, Runnable slowness) {
    try (Clients clients = new Clients(server.uri())) {
      clients.warm();
      slowness.run();
      List<CompletableFuture<Long>> calls =
          clients.all.stream()
              .map(
                  client ->
                      inThread(
                          () ->
                              LongStream.range(0, 50)
                                  .map(i -> client.primary().incr(client.key()))
                                  .max()
                                  .orElseThrow()))
              .toList();
      assertThat(calls.stream().map(CompletableFuture::join)).containsOnly(50L);
      clients.each(client -> assertThat(client.events().all("lost")).isEmpty());
    }
  }
}
