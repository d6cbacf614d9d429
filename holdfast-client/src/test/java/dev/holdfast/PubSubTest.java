package dev.holdfast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PubSubTest {
  private static final Duration LONG = Duration.ofSeconds(30);

  private static RedisServer server;
  private static Holdfast client;
  private static Redis<String, String> redis;

  @BeforeAll
  static void start() {
    server = RedisServer.start();
    client = Holdfast.connect(server.uri());
    redis = client.primary();
  }

  @AfterAll
  static void stop() {
    client.close();
    server.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void channelsAndPatternsAreLiveWhenSubscribeReturns(boolean resp2) {
    Holdfast.Builder builder = Holdfast.builder(server.uri());
    String a = "a" + resp2;
    String b = "b" + resp2;
    try (Holdfast own = builder.resp3(!resp2).build();
        Subscription<String, String> channels = own.primary().subscribe(a, b, a);
        Subscription<String, String> patterns = own.primary().psubscribe("x*", "?" + resp2)) {
      assertThat(redis.publish(b, "subscribe")).isEqualTo(2);
      redis.publish(a, "");

      Message<String, String> first = next(channels);
      assertThat(List.of(first.channel(), first.payload())).containsExactly(b, "subscribe");
      assertThat(first.pattern()).isNull();
      assertThat(first.afterGap()).isFalse();
      assertThat(next(channels).payload()).isEmpty();
      assertThat(next(patterns).pattern()).isEqualTo("?" + resp2);
      assertThat(next(patterns).channel()).isEqualTo(a);
      assertThat(channels.poll(Duration.ZERO)).isEmpty();
    }
  }

  @Test
  void handlerMayThrowCheckedExceptions() {
    List<String> seen = new CopyOnWriteArrayList<>();
    try (Subscription<String, String> subscription = redis.subscribe("checked")) {
      subscription.onMessage(
          message -> {
            seen.add(message.payload());
            throw new InterruptedException("thrown on purpose");
          });
      redis.publish("checked", "1");
      redis.publish("checked", "2");
      await().atMost(LONG).until(() -> seen.equals(List.of("1", "2")));
    }
  }

  @Test
  void pollThatTimesOutOrIsInterruptedLosesNoMessage() {
    try (Subscription<String, String> subscription = redis.subscribe("kept")) {
      assertThat(subscription.poll(Duration.ofMillis(20))).isEmpty();
      IntStream.range(0, 500).forEach(i -> redis.async().publish("kept", "m" + i));
      List<String> taken = new ArrayList<>();
      while (taken.size() < 500) {
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> subscription.poll(LONG))
            .isInstanceOf(CallInterruptedException.class);
        assertThat(Thread.interrupted()).isTrue();
        subscription.poll(Duration.ofMillis(1)).ifPresent(message -> taken.add(message.payload()));
      }
      assertThat(taken).isEqualTo(IntStream.range(0, 500).mapToObj(i -> "m" + i).toList());
    }
  }

  @Test
  void handlerMayCallRedisAndOutlivesItsOwnErrors() {
    try (Subscription<String, String> subscription = redis.subscribe("handled")) {
      subscription.onMessage(
          message -> {
            redis.rpush("seen", message.payload());
            Thread.currentThread().interrupt();
            throw new AssertionError("thrown on purpose");
          });
      redis.publish("handled", "1");
      redis.publish("handled", "2");
      await().atMost(LONG).until(() -> redis.lrange("seen", 0, -1).equals(List.of("1", "2")));
      assertThatThrownBy(() -> subscription.poll(LONG)).hasMessageContaining("handler");
    }
  }

  @Test
  void fullBufferDropsTheOldestAndSaysSo() {
    try (Subscription<String, String> few = redis.subscribe("full").buffer(3, 1000);
        Subscription<String, String> small = redis.subscribe("full").buffer(1000, 1)) {
      IntStream.range(0, 10).forEach(i -> redis.publish("full", "m" + i));
      await().atMost(LONG).until(() -> few.dropped() == 7 && small.dropped() == 9);

      Message<String, String> oldest = next(few);
      assertThat(oldest.payload()).isEqualTo("m7");
      assertThat(oldest.afterGap()).isTrue();
      assertThat(next(few).afterGap()).isFalse();
      assertThat(next(small).payload()).isEqualTo("m9");
    }
  }

  @Test
  void messageThatCannotBeDecodedFailsAlone() {
    Codec<Integer> numbers =
        new Codec<>() {
          @Override
          public byte[] encode(Integer value) {
            return value.toString().getBytes(UTF_8);
          }

          @Override
          public Integer decode(byte[] bytes) {
            return Integer.valueOf(new String(bytes, UTF_8));
          }
        };
    try (Subscription<String, Integer> typed =
        redis.withCodecs(Codec.STRING, numbers).subscribe("typed")) {
      redis.publish("typed", "seven");
      redis.publish("typed", "7");
      assertThatThrownBy(() -> typed.poll(LONG)).isInstanceOf(CodecException.class);
      assertThat(next(typed).payload()).isEqualTo(7);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void cutOrSilentConnectionIsReplacedAndTheGapIsToldWithoutAMessage(boolean silent)
      throws Exception {
    String channel = "cut" + silent;
    BlockingQueue<String> heard = new LinkedBlockingQueue<>();
    try (FaultProxy proxy = FaultProxy.start(server);
        Holdfast own = Holdfast.builder(proxy.uri()).resp3(false).build();
        Subscription<String, String> subscription = own.primary().subscribe("other", channel)) {
      subscription.onGap(() -> heard.add("gap")).onMessage(message -> heard.add(message.payload()));
      if (silent) {
        proxy.goSilent();
      } else {
        proxy.resetConnections();
      }
      assertThat(heard.poll(30, SECONDS)).isEqualTo("gap");
      redis.publish(channel, "back");
      assertThat(heard.poll(30, SECONDS)).isEqualTo("back");
    }
  }

  @Test
  void outageLongerThanTheTimeoutDoesNotEndIt() {
    try (FaultProxy proxy = FaultProxy.start(server);
        Holdfast own = Holdfast.builder(proxy.uri()).retry(RetryPolicy.none()).build();
        Subscription<String, String> subscription = own.primary().subscribe("outage")) {
      proxy.refuseConnections();
      proxy.resetConnections();
      await().atMost(LONG).until(() -> !subscription.isConnected());
      Redis<String, String> brief =
          own.primary().withRetry(RetryPolicy.defaults()).withTimeout(Duration.ofMillis(500));
      assertThatThrownBy(() -> brief.subscribe("never")).isInstanceOf(CallTimeoutException.class);

      proxy.heal();
      await().atMost(LONG).until(subscription::isConnected);
      redis.publish("outage", "over");
      assertThat(next(subscription).afterGap()).isTrue();
      assertThat(redis.publish("never", "heard")).isZero();
    }
  }

  @Test
  void followsASentinelFailover() {
    try (SentinelGroup group = SentinelGroup.start();
        Holdfast own = Holdfast.connect(group.uri());
        Subscription<String, String> subscription = own.primary().subscribe("news")) {
      RedisServer promoted = group.failover();
      await().atMost(LONG).until(() -> promoted.call("PUBLISH", "news", "moved").equals(1L));
      assertThat(next(subscription).afterGap()).isTrue();
    }
  }

  @Test
  void refusedChannelFailsTheWholeAndLaterDoesNotKeepTheOthersDown() {
    server.call("ACL", "SETUSER", "narrow", "on", ">pw", "+@all", "resetchannels", "&yes", "&also");
    try (Holdfast own = Holdfast.builder(server.uri()).credentials("narrow", "pw").build()) {
      assertThatThrownBy(() -> own.primary().subscribe("yes", "no"))
          .isInstanceOf(ServerErrorException.class)
          .hasMessageContaining("NOPERM");
      await().atMost(LONG).until(() -> redis.publish("yes", "x") == 0);

      AtomicInteger gaps = new AtomicInteger();
      Subscription<String, String> both = own.primary().subscribe("also", "yes");
      both.onGap(gaps::incrementAndGet).onMessage(message -> {});
      server.call("ACL", "SETUSER", "narrow", "resetchannels", "&yes");
      await().atMost(LONG).until(() -> gaps.get() > 0);
      assertThat(redis.publish("yes", "x")).isEqualTo(1);
      assertThat(both.isConnected()).isFalse();

      server.call("ACL", "SETUSER", "narrow", "&also");
      await().atMost(LONG).until(both::isConnected);
    }
  }

  @Test
  void closeFreesItsConnectionAndDisconnectDoesNot() {
    try (Holdfast own = Holdfast.builder(server.uri()).maxDedicatedConnections(1).build()) {
      Subscription<String, String> first = own.primary().subscribe("freed");
      own.disconnect();
      assertThat(redis.publish("freed", "still")).isEqualTo(1);
      assertThat(next(first).afterGap()).isFalse();
      assertThatThrownBy(() -> own.primary().withTimeout(Duration.ofMillis(200)).subscribe("more"))
          .isInstanceOf(CallTimeoutException.class);

      first.close();
      assertThat(own.primary().subscribe("more").isConnected()).isTrue();
      await().atMost(LONG).until(() -> redis.publish("freed", "gone") == 0);
    }
  }

  @Test
  void closingTheClientEndsAWaitingPoll() throws Exception {
    Holdfast own = Holdfast.connect(server.uri());
    Subscription<String, String> subscription = own.primary().subscribe("closing");
    FutureTask<Optional<?>> poll = new FutureTask<>(() -> subscription.poll(Duration.ofDays(1)));
    Thread poller = new Thread(poll);
    poller.start();
    await().atMost(LONG).until(() -> poller.getState() == Thread.State.TIMED_WAITING);
    own.close();

    assertThat(poll.get(30, SECONDS)).isEmpty();
    assertThatThrownBy(() -> subscription.poll(LONG)).isInstanceOf(ClientClosedException.class);
    assertThatThrownBy(() -> own.primary().subscribe("late"))
        .isInstanceOf(ClientClosedException.class);
  }

  @Test
  void subscribingToNothingIsRefused() {
    assertThatThrownBy(() -> redis.subscribeAll(List.of())).hasMessageContaining("at least one");
  }

  private static <V> Message<String, V> next(Subscription<String, V> subscription) {
    return subscription.poll(LONG).orElseThrow();
  }
}
