package dev.holdfast;

import static dev.holdfast.Queues.awaitDrained;
import static dev.holdfast.Queues.numbers;
import static dev.holdfast.Queues.push;
import static dev.holdfast.Queues.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.testkit.RedisServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What a listener does while the server and the network are well. */
class ListenerTest {
  private static RedisServer server;
  private static Holdfast client;
  private static Redis<String, String> redis;

  private final String list = UUID.randomUUID().toString();
  private final List<String> seen = new CopyOnWriteArrayList<>();
  private final CountDownLatch gate = new CountDownLatch(1);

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

  @Test
  void oneWorkerHandlesABacklogAndLaterMessagesInOrderAndLeavesNoKey() {
    push(redis, list, numbers(0, 2000));
    try (Listener<String> listener = builder().build()) {
      listener.start(seen::add);
      awaitDrained(listener);
      numbers(2000, 2050).forEach(message -> redis.lpush(list, message));
      awaitDrained(listener);
    }
    assertThat(seen).isEqualTo(numbers(0, 2050));
    assertThat(keys()).isEmpty();
  }

  @Test
  void listenersShareAListAndHandleEachMessageOnce() {
    push(redis, list, numbers(0, 3000));
    try (Listener<String> one = builder().concurrency(4).build();
        Listener<String> two = builder().concurrency(3).processingSuffix(":busy").build()) {
      one.start(seen::add);
      two.start(seen::add);
      awaitDrained(one);
    }
    assertThat(seen).hasSize(3000).doesNotHaveDuplicates();
  }

  @Test
  void concurrencyIsHowManyHandlersRunAtOnce() {
    push(redis, list, numbers(0, 10));
    try (Listener<String> listener = builder().concurrency(3).build()) {
      listener.start(this::waitAtGate);
      until(() -> seen.size() == 3);
      QueueCounts counts = listener.counts();
      gate.countDown();
      assertThat(counts).hasToString("7 waiting (0 retrying), 3 in flight, 0 dead");
      awaitDrained(listener);
    }
  }

  @Test
  void failingMessageLetsOthersPassThenDiesUnchangedAndCanBePutBack() {
    push(redis, list, List.of("bad", "a", "b"));
    AtomicBoolean mended = new AtomicBoolean();
    try (Listener<String> listener = builder().backoff(Backoff.constant(ofMillis(150))).build()) {
      listener.start(
          message -> {
            seen.add(message);
            if (message.equals("bad") && !mended.get()) {
              throw new AssertionError("Even an Error is only a failed attempt.");
            }
          });
      awaitDrained(listener);
      assertThat(seen).containsExactlyInAnyOrder("bad", "a", "b", "bad", "bad", "bad", "bad");
      assertThat(seen).endsWith("bad");
      assertThat(listener.deadLetters(9)).containsExactly("bad".getBytes(UTF_8));

      mended.set(true);
      assertThat(listener.requeueDead()).isEqualTo(1);
      awaitDrained(listener);
      assertThat(seen).hasSize(8);
      assertThat(listener.counts().dead()).isZero();
    }
  }

  @Test
  void pollGivesMessagesInOrderAndLeavesNothingBehind() {
    push(redis, list, List.of("a", "bb"));
    Listener<String> listener = builder().build();
    assertThat(listener.poll()).contains("a");
    assertThat(keys()).containsExactly(list);
    assertThat(listener.poll(String::length)).contains(2);
    assertThat(listener.poll()).isEmpty();
    assertThat(keys()).isEmpty();
    listener.close();
    assertThatThrownBy(listener::poll).isInstanceOf(ClientClosedException.class);
  }

  @Test
  void pollRethrowsAndItsCountOfAttemptsOutlivesTheListener() {
    redis.lpush(list, "a");
    IOException failure = new IOException("no");
    for (int left = 2; left >= 0; left--) {
      Listener<String> listener = builder().maxAttempts(3).backoff(Backoff.none()).build();
      assertThatThrownBy(() -> listener.poll(message -> fail(failure))).isSameAs(failure);
      assertThat(listener.counts().retrying()).isEqualTo(left > 0 ? 1 : 0);
      assertThat(listener.counts().dead()).isEqualTo(left > 0 ? 0 : 1);
    }
  }

  @Test
  void failedMessageWaitsForItsBackoff() {
    push(redis, list, List.of("a", "b"));
    Listener<String> listener = builder().backoff(Backoff.constant(ofMinutes(10))).build();
    assertThatThrownBy(() -> listener.poll(message -> fail(new IOException())))
        .isInstanceOf(IOException.class);
    assertThat(listener.poll()).contains("b");
    assertThat(listener.poll()).isEmpty();
    assertThat(listener.counts().waiting()).isEqualTo(1);
  }

  @Test
  void emptyIdenticalBinaryAndHugeMessagesSurviveARetry() {
    byte[] huge = new byte[10 << 20];
    new Random(1).nextBytes(huge);
    byte[] binary = {' ', 0, -1, '/', '\n'};
    List<byte[]> messages = List.of(new byte[0], new byte[0], binary, binary, huge);
    Redis<String, byte[]> bytes = redis.withCodecs(Codec.STRING, Codec.BYTES);
    messages.forEach(message -> bytes.lpush(list, message));
    List<byte[]> got = new CopyOnWriteArrayList<>();
    try (Listener<byte[]> listener =
        Listener.on(bytes, list).maxAttempts(2).backoff(Backoff.none()).build()) {
      listener.start(
          message -> {
            got.add(message);
            throw new IOException();
          });
      awaitDrained(listener);
      List<Integer> hashes = messages.stream().map(Arrays::hashCode).sorted().toList();
      assertThat(listener.deadLetters(9).stream().map(Arrays::hashCode).sorted()).isEqualTo(hashes);
      assertThat(got.size()).isEqualTo(10);
    }
  }

  @Test
  void undecodableMessageIsADeadLetterAtOnce() {
    byte[] notUtf8 = {-1, -2};
    redis.call("LPUSH", list, notUtf8, "good");
    Listener<String> listener = builder().build();
    assertThat(listener.poll()).contains("good");
    assertThat(listener.deadLetters(9)).containsExactly(notUtf8);
  }

  @Test
  void keyOfTheWrongTypeIsAClearError() {
    redis.set(list, "text");
    Listener<String> listener = builder().build();
    assertThatThrownBy(listener::listen)
        .isInstanceOf(ServerErrorException.class)
        .hasMessageContaining(list + " holds a string, but must be a list");
    assertThatThrownBy(listener::poll).isInstanceOf(ServerErrorException.class);
    assertThat(keys()).containsExactly(list);
  }

  @Test
  void listThatChangesItsTypeStopsTheListenerAfterItsAcknowledgement() {
    redis.lpush(list, "a");
    CompletableFuture<Void> done = builder().build().start(message -> redis.set(list, "text"));
    assertThatThrownBy(done::join).hasCauseInstanceOf(ServerErrorException.class);
    assertThat(keys()).containsExactly(list);
  }

  @Test
  void leftoversOfTwiceredisComeFirst() {
    push(redis, list + "|processing", numbers(0, 1500));
    push(redis, list, numbers(1500, 1510));
    try (Listener<String> listener = builder().build()) {
      listener.start(seen::add);
      until(() -> seen.size() == 1510);
    }
    assertThat(seen).isEqualTo(numbers(0, 1510));
    assertThat(keys()).isEmpty();
  }

  @Test
  void handlersThatCloseEachOthersListenersDoNotWaitForEachOther() {
    push(redis, list, List.of("a", "b"));
    List<Listener<String>> both =
        List.of(builder().prefetch(0).build(), builder().prefetch(0).build());
    CountDownLatch inside = new CountDownLatch(2);
    Listener.Handler<String> shutDown =
        message -> {
          inside.countDown();
          inside.await();
          both.forEach(Listener::close);
        };
    var runs = both.stream().map(listener -> listener.start(shutDown)).toList();
    until(() -> runs.stream().allMatch(CompletableFuture::isDone));
    assertThat(keys()).isEmpty();
  }

  @Test
  void messageThatDecodesToNullIsADeadLetter() {
    redis.lpush(list, "null");
    Listener<String> listener =
        Listener.on(redis.withCodecs(Codec.STRING, CodecTest.LIKE_JSON), list).build();
    assertThat(listener.poll()).isEmpty();
    assertThat(listener.deadLetters(9)).containsExactly("null".getBytes(UTF_8));
    assertThat(listener.deadLetters(0)).isEmpty();
  }

  @Test
  void closeLetsTheHandlerFinishAndHandsBackTheRestInOrder() throws Exception {
    push(redis, list, numbers(0, 1000));
    Listener<String> listener = builder().build();
    listener.start(message -> waitAtGateFor("500", message));
    until(() -> seen.contains("500"));
    Thread closer = new Thread(listener::close);
    closer.start();
    until(() -> closer.getState() == Thread.State.TIMED_WAITING);
    gate.countDown();
    closer.join();
    assertThat(seen).isEqualTo(numbers(0, 501));
    List<String> rest = new ArrayList<>(redis.lrange(list, 0, -1));
    Collections.reverse(rest);
    assertThat(rest).isEqualTo(numbers(501, 1000));
    assertThat(keys()).containsExactly(list);
  }

  @Test
  void messagesTakenAheadOfAStuckHandlerGoBackAndOrderIsKept() {
    push(redis, list, numbers(0, 1000));
    try (Listener<String> listener = builder().build()) {
      listener.start(message -> waitAtGateFor("500", message));
      until(() -> seen.contains("500") && listener.counts().inFlight() == 1);
      long waiting = listener.counts().waiting();
      gate.countDown();
      assertThat(waiting).isEqualTo(499);
      awaitDrained(listener);
    }
    assertThat(seen).isEqualTo(numbers(0, 1000));
  }

  @Test
  void readTimeOutlastsTheTimeoutAndDoesNotDelayClose() {
    Listener<String> listener =
        Listener.on(redis.withTimeout(ofMillis(1)), list).readTime(ofMinutes(30)).build();
    CompletableFuture<Void> done = listener.start(seen::add);
    until(() -> server.info("clients").get("blocked_clients").equals("1"));
    redis.lpush(list, "a");
    until(() -> seen.contains("a") && server.info("clients").get("blocked_clients").equals("1"));
    listener.close();
    done.join();
    until(() -> server.info("clients").get("blocked_clients").equals("0"));
  }

  @Test
  void handlerCanCloseItsOwnListenerOnTheCallersThread() {
    push(redis, list, List.of("a", "b"));
    Listener<String> listener = builder().build();
    listener.listen(
        message -> {
          seen.add(Thread.currentThread().getName());
          listener.close();
        });
    assertThat(seen).containsExactly(Thread.currentThread().getName());
    assertThat(redis.lrange(list, 0, -1)).containsExactly("b");
  }

  @Test
  void interruptEndsListenAndKeepsItsFlag() {
    push(redis, list, List.of("a", "b"));
    Listener<String> listener = builder().prefetch(0).build();
    listener.listen(message -> Thread.currentThread().interrupt());
    assertThat(Thread.interrupted()).isTrue();
    assertThat(listener.poll()).contains("b");
  }

  @Test
  void handlerThatInterruptsItselfDoesNotStopABackgroundListener() {
    push(redis, list, List.of("a", "b", "c"));
    try (Listener<String> listener = builder().prefetch(0).build()) {
      listener.start(message -> Thread.currentThread().interrupt());
      awaitDrained(listener);
    }
  }

  @Test
  void backlogCostsFarFewerCallsThanMessages() {
    push(redis, list, numbers(0, 5000));
    AtomicInteger calls = new AtomicInteger();
    EventListener counter =
        new EventListener() {
          @Override
          public void callFinished(CallEvent call) {
            calls.incrementAndGet();
          }
        };
    try (Holdfast own = Holdfast.builder(server.uri()).eventListener(counter).build()) {
      Listener.on(own.primary(), list).build().start(message -> {});
      awaitDrained(builder().build());
    }
    assertThat(calls.get()).isLessThan(2500);
  }

  @Test
  void closingTheClientClosesItsListeners() {
    redis.lpush(list, "a");
    Holdfast own = Holdfast.connect(server.uri());
    CompletableFuture<Void> done = Listener.on(own.primary(), list).build().start(seen::add);
    until(() -> seen.contains("a"));
    own.close();
    done.join();
    assertThat(keys()).isEmpty();
    assertThatThrownBy(Listener.on(own.primary(), list).build()::listen)
        .isInstanceOf(ClientClosedException.class);
  }

  @Test
  void badSettingsAreRefusedByName() {
    assertThatThrownBy(() -> Listener.on(client.replica(), list)).hasMessageContaining("primary()");
    assertThatThrownBy(() -> builder().lease(ofMillis(5))).hasMessageContaining("lease");
    assertThatThrownBy(() -> builder().readTime(ofMillis(0))).hasMessageContaining("readTime");
    assertThatThrownBy(() -> builder().concurrency(0)).hasMessageContaining("concurrency");
    assertThatThrownBy(() -> builder().maxAttempts(0)).hasMessageContaining("maxAttempts");
    assertThatThrownBy(() -> builder().processingSuffix("")).hasMessageContaining("Suffix");
    try (Listener<String> listener = builder().build()) {
      listener.start(seen::add);
      assertThatThrownBy(listener::listen).hasMessageContaining("already listening");
    }
  }

  private Listener.Builder<String> builder() {
    return Listener.on(redis, list);
  }

  private List<String> keys() {
    return Queues.keys(redis, "*" + list + "*");
  }

  private void waitAtGate(String message) throws InterruptedException {
    waitAtGateFor(message, message);
  }

  private void waitAtGateFor(String slow, String message) throws InterruptedException {
    seen.add(message);
    if (message.equals(slow)) {
      gate.await();
    }
  }

  private static String fail(IOException failure) throws IOException {
    throw failure;
  }
}
