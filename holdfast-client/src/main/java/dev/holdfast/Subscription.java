package dev.holdfast;

import dev.holdfast.internal.check.Checks;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.pubsub.Mailbox;
import dev.holdfast.internal.pubsub.Subscriber;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The messages of some channels or patterns, by {@link #poll} or by a {@linkplain #onMessage
 * handler}. It has its own connection, and after a fault or a failover it subscribes again, for as
 * long as that takes. Thread-safe; each message goes to one taker.
 *
 * <pre>{@code
 * try (Subscription<String, String> news = redis.primary().subscribe("news")) {
 *   news.poll(Duration.ofSeconds(5)).ifPresent(message -> show(message.payload()));
 * }
 * }</pre>
 *
 * <p>Redis keeps no messages, so those published while it was away are lost. That is a <i>gap</i>,
 * of which {@link #onGap} and {@link Message#afterGap()} tell. Messages wait in a buffer of 65,536
 * messages and 32 MiB. When that is full the oldest are {@linkplain #dropped() dropped}, which is a
 * gap too.
 *
 * @param <K> the type of channels
 * @param <V> the type of payloads
 */
public final class Subscription<K, V> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("dev.holdfast");

  private final Subscriber subscriber;
  private final Mailbox mailbox;
  private final Loop loop;
  private final Codecs<K, V> codecs;
  private final AtomicBoolean handled = new AtomicBoolean();
  private final AtomicBoolean afterGap = new AtomicBoolean();
  private volatile Runnable gapHandler = () -> {};

  /**
   * Takes a subscription's messages, one at a time.
   *
   * @param <K> the type of channels
   * @param <V> the type of payloads
   */
  @FunctionalInterface
  public interface Handler<K, V> {
    /** Handles one message. What it throws is logged, and the message does not come again. */
    void handle(Message<K, V> message) throws Exception;
  }

  Subscription(Subscriber subscriber, Loop loop, Codecs<K, V> codecs) {
    this.subscriber = subscriber;
    this.mailbox = subscriber.mailbox();
    this.loop = loop;
    this.codecs = codecs;
  }

  /**
   * Takes the next message. It is empty if none comes within {@code timeout}, or if this is closed
   * meanwhile. Zero does not wait. A timeout or an interrupt loses no message.
   *
   * @throws CallInterruptedException if the thread is interrupted, which keeps its flag
   * @throws CodecException if this message cannot be decoded; the next poll takes the next one
   * @throws ClientClosedException if this or its client was closed before
   * @throws IllegalStateException if it has a handler, or would wait on the client's I/O thread
   */
  public Optional<Message<K, V>> poll(Duration timeout) {
    long nanos = Checks.zeroOrMore("The timeout", timeout).toNanos();
    if (mailbox.isClosed()) {
      throw new ClientClosedException(
          "The subscription, or its client, was closed.", Outcome.NOT_APPLIED, null);
    }
    if (handled.get()) {
      throw new IllegalStateException("This subscription's messages go to its handler.");
    }
    if (nanos > 0 && loop.inLoop()) {
      throw new IllegalStateException("No message can come while Holdfast's I/O thread waits.");
    }
    try {
      return next(nanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CallInterruptedException(
          "The poll was interrupted, and took no message.", Outcome.NOT_APPLIED, e);
    }
  }

  /**
   * Hands every message, in order, to {@code handler} on a daemon thread of this subscription,
   * until it is closed. The handler may block and may call Redis. What it throws is logged, and it
   * gets the next message. Set {@link #onGap} first.
   *
   * @return this
   * @throws IllegalStateException if it has a handler already
   */
  public Subscription<K, V> onMessage(Handler<K, V> handler) {
    Checks.present("The handler", handler);
    if (!handled.compareAndSet(false, true)) {
      throw new IllegalStateException("This subscription has a handler already.");
    }
    Thread thread = new Thread(() -> handleAll(handler), "holdfast-subscription");
    thread.setDaemon(true);
    thread.start();
    return this;
  }

  /**
   * Runs {@code handler} for each gap, in its place among the messages, whether or not another
   * message follows. By then the channels are subscribed again. It runs inside {@link #poll}, or on
   * the thread of {@link #onMessage}. What it throws is logged.
   *
   * @return this
   */
  public Subscription<K, V> onGap(Runnable handler) {
    gapHandler = Checks.present("The handler", handler);
    return this;
  }

  /**
   * Sets the limits of the buffer. The bytes are those of channels and payloads. The newest message
   * is kept whatever its size.
   *
   * @return this
   * @throws IllegalArgumentException if a limit is less than 1
   */
  public Subscription<K, V> buffer(int maxMessages, long maxBytes) {
    mailbox.limit(
        Checks.atLeast("maxMessages", maxMessages, 1), Checks.atLeast("maxBytes", maxBytes, 1));
    return this;
  }

  /** Returns how many messages have been dropped because the buffer was full. */
  public long dropped() {
    return mailbox.dropped();
  }

  /** Returns whether every channel is subscribed now, as far as the client knows. */
  public boolean isConnected() {
    return subscriber.isConnected();
  }

  /**
   * Unsubscribes, and discards the messages that were not taken. It does not wait for a handler
   * that is running. Closing the client does this too.
   */
  @Override
  public void close() {
    subscriber.close();
  }

  private Optional<Message<K, V>> next(long nanos) throws InterruptedException {
    long start = loop.now();
    Mailbox.Item item = mailbox.take(nanos);
    while (item == Mailbox.Gap.GAP) {
      afterGap.set(true);
      try {
        gapHandler.run();
      } catch (Throwable e) {
        LOG.error("A subscription's handler of gaps threw.", e);
      }
      item = mailbox.take(nanos - (loop.now() - start));
    }
    return item instanceof Mailbox.Letter letter ? Optional.of(decode(letter)) : Optional.empty();
  }

  private Message<K, V> decode(Mailbox.Letter letter) {
    try {
      K channel = Codecs.decode(codecs.keys(), letter.channel);
      V payload = Codecs.decode(codecs.values(), letter.payload);
      return new Message<>(channel, payload, letter.pattern, afterGap.getAndSet(false));
    } catch (Throwable e) {
      throw new CodecException(
          "A message came, but could not be decoded: " + e, Outcome.APPLIED, e);
    }
  }

  private void handleAll(Handler<K, V> handler) {
    while (!mailbox.isClosed()) {
      try {
        next(Long.MAX_VALUE).ifPresent(message -> handle(handler, message));
      } catch (InterruptedException e) {
        LOG.debug("A subscription's thread was interrupted. Only close() ends it.");
      } catch (Throwable e) {
        LOG.error("A subscription's message could not be read, and is skipped.", e);
      }
    }
  }

  private void handle(Handler<K, V> handler, Message<K, V> message) {
    try {
      handler.handle(message);
    } catch (Throwable e) {
      LOG.error("A subscription's handler threw, and its message is skipped.", e);
    }
  }
}
