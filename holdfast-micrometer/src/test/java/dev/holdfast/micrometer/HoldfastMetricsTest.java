package dev.holdfast.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.holdfast.Holdfast;
import dev.holdfast.Listener;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.ServerErrorException;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class HoldfastMetricsTest {
  private static RedisServer server;

  private final MockClock clock = new MockClock();
  private final MeterRegistry registry = new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock);

  @BeforeAll
  static void start() {
    server = RedisServer.start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void latencyIsRecordedForEachCommand() {
    try (Holdfast redis = connect(server.uri())) {
      redis.primary().set("timed", "1");
      redis.primary().get("timed");
      redis.primary().call("get", "timed");
      redis.primary().call("DEBUG", "SLEEP", "0.05");
    }

    assertThat(timed("holdfast.calls", "command", "GET", "result", "success")).isEqualTo(2);
    assertThat(timed("holdfast.calls", "command", "SET")).isEqualTo(1);
    Timer slept = registry.get("holdfast.calls").tag("command", "DEBUG").timer();
    assertThat(slept.totalTime(TimeUnit.MILLISECONDS)).isGreaterThanOrEqualTo(50);
  }

  @Test
  void failuresAreCountedByOutcomeAndRetriesByCause() {
    try (FaultProxy proxy = FaultProxy.start(server);
        Holdfast redis = connect(proxy.uri())) {
      redis.primary().set("text", "x");
      assertThatThrownBy(() -> redis.primary().lpop("text"))
          .isInstanceOf(ServerErrorException.class);
      proxy.loseNextReply("INCR");
      assertThatThrownBy(() -> redis.primary().incr("n"))
          .isInstanceOf(OutcomeUnknownException.class);
      proxy.loseNextReply("STRLEN");
      redis.primary().strlen("text");
    }

    String failures = "holdfast.calls.failures";
    assertThat(counted(failures, "outcome", "not_applied", "cause", "WRONGTYPE")).isEqualTo(1);
    assertThat(counted(failures, "outcome", "unknown", "cause", "Connection")).isEqualTo(1);
    assertThat(timed("holdfast.calls", "result", "failure")).isEqualTo(2);
    assertThat(counted("holdfast.calls.retries", "command", "STRLEN")).isEqualTo(1);
    assertThat(counted("holdfast.connections.lost")).isEqualTo(2);
    assertThat(counted("holdfast.connections.opened")).isGreaterThanOrEqualTo(3);
  }

  @Test
  void callIsActiveUntilItEnds() {
    try (Holdfast redis = connect(server.uri())) {
      CompletableFuture<?> pop = redis.primary().async().call("BLPOP", "awaited", 60);
      assertThat(gauged("holdfast.calls.active")).isEqualTo(1);
      server.call("LPUSH", "awaited", "x");
      pop.join();
      eventually(() -> assertThat(gauged("holdfast.calls.active")).isZero());
    }
  }

  @Test
  void madeUpCommandsAndErrorCodesAddNoTagValues() {
    HoldfastMetrics metrics = HoldfastMetrics.of(registry, Tags.of("db", "a"), List.of("json.get"));
    try (Holdfast redis = Holdfast.builder(server.uri()).eventListener(metrics).build()) {
      for (int i = 0; i < 50; i++) {
        String secret = "SECRET" + i;
        String script = "return redis.error_reply('" + secret + " x')";
        assertThatThrownBy(() -> redis.primary().call(secret)).hasMessageContaining("unknown");
        assertThatThrownBy(() -> redis.primary().call("EVAL", script, 0))
            .hasMessageContaining(secret);
      }
      assertThatThrownBy(() -> redis.primary().call("JSON.GET", "k"))
          .hasMessageContaining("unknown");
    }

    assertThat(timed("holdfast.calls", "command", "OTHER", "db", "a")).isEqualTo(50);
    assertThat(timed("holdfast.calls", "command", "JSON.GET")).isEqualTo(1);
    assertThat(counted("holdfast.calls.failures", "cause", "ServerError")).isEqualTo(50);
    assertThat(registry.getMeters().stream().map(Meter::getId).toList().toString())
        .doesNotContain("SECRET");
  }

  @Test
  void everyCommandOfTheServerHasItsOwnTagValue() {
    Labels labels = new Labels(List.of());
    List<String> names =
        ((List<?>) server.call("COMMAND"))
            .stream()
                .map(entry -> ((List<?>) entry).get(0).toString().toUpperCase(Locale.ROOT))
                .filter(name -> !name.equals("POST") && !name.equals("HOST:"))
                .toList();

    assertThat(names).hasSizeGreaterThan(200).allMatch(name -> labels.command(name).equals(name));
  }

  @Test
  void listsBeyondTheFirstHundredShareATagValue() {
    HoldfastMetrics metrics = HoldfastMetrics.of(registry);
    for (int i = 0; i < 150; i++) {
      metrics.messageHandled("list" + i, Duration.ZERO);
      metrics.messagesTakenOver("list" + i, 2);
      metrics.leaseLost("list" + i);
    }

    assertThat(registry.get("holdfast.messages").timers()).hasSize(101);
    assertThat(counted("holdfast.messages.recovered", "list", "OTHER")).isEqualTo(100);
    assertThat(counted("holdfast.leases.lost", "list", "list7")).isEqualTo(1);
  }

  @Test
  void failoverIsCountedAndItsHoldIsTimed() {
    try (SentinelGroup group = SentinelGroup.builder().replicas(1).sentinels(1).start();
        Holdfast redis = connect(group.uri())) {
      redis.primary().set("before", "1");
      group.failover();

      eventually(
          () -> {
            assertThat(counted("holdfast.failovers")).isEqualTo(1);
            assertThat(timed("holdfast.holds")).isPositive();
            assertThat(gauged("holdfast.holds.active")).isZero();
          });
    }
  }

  @Test
  void listenersMessagesAreCountedAndItsQueueIsGauged() {
    server.call("LPUSH", "jobs", "good", "bad", "later", "later");
    try (Holdfast redis = connect(server.uri());
        Listener<String> jobs = Listener.on(redis.primary(), "jobs").maxAttempts(1).build()) {
      QueueMetrics.of(redis.primary(), "jobs").bindTo(registry);
      jobs.poll();
      assertThatThrownBy(() -> jobs.poll(Integer::valueOf))
          .isInstanceOf(NumberFormatException.class);

      eventually(() -> assertThat(counted("holdfast.messages.dead", "list", "jobs")).isEqualTo(1));
      assertThat(timed("holdfast.messages", "list", "jobs", "result", "success")).isEqualTo(1);
      assertThat(timed("holdfast.messages", "list", "jobs", "result", "failure")).isEqualTo(1);
      assertThat(gauged("holdfast.queue.messages", "state", "ready")).isEqualTo(2);
      assertThat(gauged("holdfast.queue.messages", "state", "dead")).isEqualTo(1);
    }

    assertThat(gauged("holdfast.queue.messages", "state", "dead")).as("kept a second").isEqualTo(1);
    clock.addSeconds(1);
    assertThat(gauged("holdfast.queue.messages", "state", "dead")).isNaN();
  }

  private Holdfast connect(String uri) {
    return Holdfast.builder(uri).eventListener(HoldfastMetrics.of(registry)).build();
  }

  private long timed(String name, String... tags) {
    return registry.find(name).tags(tags).timers().stream().mapToLong(Timer::count).sum();
  }

  private double counted(String name, String... tags) {
    return registry.find(name).tags(tags).counters().stream().mapToDouble(Counter::count).sum();
  }

  private double gauged(String name, String... tags) {
    return registry.get(name).tags(tags).gauge().value();
  }

  private static void eventually(ThrowingRunnable assertion) {
    await().atMost(Duration.ofSeconds(60)).untilAsserted(assertion);
  }
}
