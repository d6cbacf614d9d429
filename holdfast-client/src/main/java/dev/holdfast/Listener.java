package dev.holdfast;

import dev.holdfast.internal.check.Checks;
import dev.holdfast.internal.engine.Engine;
import dev.holdfast.internal.queue.QueueSettings;
import dev.holdfast.internal.queue.Shift;
import dev.holdfast.internal.queue.WorkQueue;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Handles the messages that producers {@code LPUSH} to a list, and loses none: a message stays in
 * Redis until its handler has returned. Any number of listeners, in any processes, can share a
 * list.
 *
 * <pre>{@code
 * try (Listener<String> jobs = Listener.on(redis.primary(), "jobs").concurrency(4).build()) {
 *   jobs.listen(job -> process(job));
 * }
 * }</pre>
 *
 * <p>Delivery is at least once, so a handler must be safe to repeat. A message whose handler throws
 * is tried again later, and after {@link Builder#maxAttempts} goes to a dead-letter list. One that
 * the codec cannot decode goes there at once. The view's codec and durability apply.
 *
 * <p>Thread-safe. It holds no thread, connection or lease except while it listens or polls.
 *
 * @param <V> the type of messages
 */
public final class Listener<V> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Listener.class);

  /** Does the work of a message. Returning acknowledges it; throwing anything keeps it. */
  @FunctionalInterface
  public interface Handler<V> {
    /** Handles one message. With a concurrency above 1, several threads call this at once. */
    void handle(V message) throws Exception;
  }

  private final Engine engine;
  private final Codec<V> codec;
  private final WorkQueue queue;
  private final Runnable closer = this::close;

  // Guarded by shifts, which is never held while waiting.
  private final Set<Shift<V>> shifts = new HashSet<>();
  private @Nullable Shift<V> listening;
  private boolean closed;

  private Listener(Redis<?, V> redis, byte[] list, QueueSettings settings) {
    this.engine = redis.engine;
    this.codec = redis.codecs.values();
    this.queue = new WorkQueue(engine, redis.options, list, settings);
  }

  /**
   * Starts to build a listener of {@code list}.
   *
   * @throws IllegalArgumentException if {@code redis} is a view of a replica
   */
  public static <K, V> Builder<V> on(Redis<K, V> redis, K list) {
    if (Checks.present("redis", redis).options.replica()) {
      throw new IllegalArgumentException(
          "A listener writes, so it needs primary(), not replica().");
    }
    return new Builder<>(redis, redis.codecs.keys().encode(Checks.present("list", list)));
  }

  /** Like {@link #listen(Handler)}, with a handler that logs each message at {@code INFO}. */
  public void listen() {
    listen(this::log);
  }

  /**
   * Handles messages until this listener or its client is closed, or this thread is interrupted; it
   * then keeps its flag. This thread is one of the workers. Outages of any length are waited out,
   * whatever the view's timeout and retry policy. On a closed listener it returns at once.
   *
   * @throws HoldfastException for what waiting cannot mend: a key of the wrong type or of a later
   *     format, a missing permission, or a client that was already closed
   * @throws IllegalStateException if it is already listening
   */
  public void listen(Handler<? super V> handler) {
    Checks.present("handler", handler);
    refuseIoThread();
    Shift<V> shift = open(false);
    if (shift != null) {
      try {
        shift.listen(handler::handle);
      } finally {
        release(shift);
      }
    }
  }

  /**
   * Runs {@link #listen(Handler)} in the background, on threads that keep the JVM alive until
   * {@link #close}.
   *
   * @return a future that completes when the listener has stopped, with what {@code listen} would
   *     have thrown. Cancelling it does not stop the listener
   * @throws IllegalStateException if it is already listening
   */
  public CompletableFuture<@Nullable Void> start(Handler<? super V> handler) {
    Checks.present("handler", handler);
    Shift<V> shift = open(false);
    return shift == null
        ? CompletableFuture.completedFuture(null)
        : shift.listenInBackground(handler::handle, () -> release(shift));
  }

  /**
   * Takes a message if there is one, logs it, acknowledges it and returns it. From then on a crash
   * loses it: only {@link #poll(CheckedFunction)} or a handler protects the work.
   *
   * @throws HoldfastException if it has neither a message nor an empty list within the view's
   *     timeout
   * @throws ClientClosedException if this listener or its client is closed
   */
  public Optional<V> poll() {
    return poll(
        message -> {
          log(message);
          return message;
        });
  }

  /**
   * Takes a message if there is one, gives it to {@code function} on this thread, and acknowledges
   * it. It does not wait for a message to arrive. If the acknowledgement cannot be made within 3
   * seconds, the result is returned all the same, and the message may come again.
   *
   * @return the function's result; empty if that is null, or if there was no message
   * @throws X what the function threw. That counts as an attempt, and the message is kept
   * @throws HoldfastException if it has neither a message nor an empty list within the view's
   *     timeout
   * @throws ClientClosedException if this listener or its client is closed
   */
  public <R, X extends Exception> Optional<R> poll(
      CheckedFunction<? super V, ? extends @Nullable R, X> function) throws X {
    Checks.present("function", function);
    refuseIoThread();
    AtomicReference<@Nullable R> result = new AtomicReference<>();
    long start = engine.loop().now();
    while (!pollOnce(function, result)) {
      queue.checkPollDeadline(start);
    }
    return Optional.ofNullable(result.get());
  }

  /** Counts the queue's messages, over all its listeners. It works after {@link #close} too. */
  public QueueCounts counts() {
    long[] counts = queue.count();
    return new QueueCounts(counts[0] + counts[1], counts[1], counts[2], counts[3]);
  }

  /**
   * Returns up to {@code limit} dead letters, oldest first, and leaves them where they are. They
   * are bytes, because some may be there for not being decodable.
   */
  public List<byte[]> deadLetters(int limit) {
    return queue.deadLetters(Checks.atLeast("limit", limit, 0));
  }

  /** Like {@link #requeueDead(long)}, for all the dead letters that there are now. */
  public long requeueDead() {
    return requeueDead(Long.MAX_VALUE);
  }

  /**
   * Puts up to {@code limit} dead letters, oldest first, at the back of the queue, with all their
   * attempts before them.
   *
   * @return how many it moved
   * @throws HoldfastException if a call fails. Its outcome says whether some have moved; none is
   *     lost or doubled
   */
  public long requeueDead(long limit) {
    return queue.requeueDead(Checks.atLeast("limit", limit, 0));
  }

  /**
   * Stops for good. It hands back the messages that no handler has started, and waits for running
   * handlers and their acknowledgements; for a server that is away, at most 3 seconds. Called from
   * any listener's handler, or interrupted, it does not wait. Closing the client does this too.
   */
  @Override
  public void close() {
    List<Shift<V>> running;
    synchronized (shifts) {
      closed = true;
      running = List.copyOf(shifts);
    }
    running.forEach(Shift::stop);
    // A handler waits for no shift at all: two that closed at once would wait for each other.
    if (engine.loop().inLoop() || Shift.isHandling()) {
      return;
    }
    try {
      for (Shift<V> shift : running) {
        shift.awaitEnd();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public String toString() {
    return "Listener of " + queue.name();
  }

  @SuppressWarnings("unchecked") // The only checked exceptions are the function's own.
  private <R, X extends Exception> boolean pollOnce(
      CheckedFunction<? super V, ? extends @Nullable R, X> function,
      AtomicReference<@Nullable R> result)
      throws X {
    Shift<V> shift = open(true);
    if (shift == null) {
      throw new ClientClosedException(
          "The listener of " + queue.name() + " is closed.", Outcome.NOT_APPLIED, null);
    }
    try {
      return shift.poll(message -> result.set(function.apply(message)));
    } catch (Exception e) {
      throw (X) e;
    } finally {
      release(shift);
    }
  }

  /** Returns null if this is closed. */
  private @Nullable Shift<V> open(boolean single) {
    synchronized (shifts) {
      if (closed) {
        return null;
      }
      if (!single && listening != null) {
        throw new IllegalStateException(
            "The listener of %s is already listening. For more workers, set its concurrency."
                .formatted(queue.name()));
      }
      Shift<V> shift = new Shift<>(queue, codec, single);
      listening = single ? listening : shift;
      shifts.add(shift);
      engine.addDependent(closer);
      return shift;
    }
  }

  private void release(Shift<V> shift) {
    synchronized (shifts) {
      shifts.remove(shift);
      listening = shift.equals(listening) ? null : listening;
      if (shifts.isEmpty()) {
        engine.removeDependent(closer);
      }
    }
  }

  private void refuseIoThread() {
    if (engine.loop().inLoop()) {
      throw new IllegalStateException(
          "This is Holdfast's I/O thread, which would wait for itself. Use start(), or listen and"
              + " poll on another thread.");
    }
  }

  private void log(V message) {
    if (LOG.isInfoEnabled()) {
      String text =
          message instanceof byte[] bytes
              ? HexFormat.of().formatHex(bytes)
              : String.valueOf(message);
      LOG.info("Message from {}: {}", queue.name(), text.replace("\r", "\\r").replace("\n", "\\n"));
    }
  }

  /**
   * The settings of a listener. Each method throws {@code IllegalArgumentException} for a value out
   * of its range. For one thread.
   */
  public static final class Builder<V> {
    private final Redis<?, V> redis;
    private final byte[] list;
    private Duration readTime = Duration.ofSeconds(5);
    private String processingSuffix = "|processing";
    private Duration lease = Duration.ofSeconds(30);
    private int concurrency = 1;
    private int prefetch = 64;
    private int maxAttempts = 5;
    private Backoff backoff = Backoff.equalJitter(Duration.ofMillis(500), Duration.ofMinutes(1));

    private Builder(Redis<?, V> redis, byte[] list) {
      this.redis = redis;
      this.list = list;
    }

    /**
     * Sets how long one blocking read lasts: 5 s by default, and at least 10 ms. It may be longer
     * than the view's timeout, and delays neither a message nor {@link Listener#close}.
     */
    public Builder<V> readTime(Duration readTime) {
      this.readTime = atLeast("readTime", readTime, 10);
      return this;
    }

    /**
     * Sets a part of the processing list's name: {@code |processing} by default, and not empty.
     * Messages in a plain {@code <list><suffix>}, as twiceredis leaves them, are handled first.
     */
    public Builder<V> processingSuffix(String suffix) {
      if (Checks.present("processingSuffix", suffix).isEmpty()) {
        throw new IllegalArgumentException(
            "processingSuffix is empty, which names the list itself.");
      }
      this.processingSuffix = suffix;
      return this;
    }

    /**
     * Sets how long this listener may be silent before others take over its messages: 30 s by
     * default, and at least 100 ms. It is renewed while handlers run, and so does not limit them.
     */
    public Builder<V> lease(Duration lease) {
      this.lease = atLeast("lease", lease, 100);
      return this;
    }

    /** Sets how many handlers run at once. The default is 1, which keeps the messages' order. */
    public Builder<V> concurrency(int concurrency) {
      this.concurrency = Checks.atLeast("concurrency", concurrency, 1);
      return this;
    }

    /**
     * Sets the most messages to take ahead of the workers: 64 by default. Only as many are taken as
     * the handlers get through in 5 ms. With 0, a crash repeats at most one message for each
     * worker.
     */
    public Builder<V> prefetch(int prefetch) {
      this.prefetch = Checks.atLeast("prefetch", prefetch, 0);
      return this;
    }

    /** Sets how often a message is tried before it becomes a dead letter. The default is 5. */
    public Builder<V> maxAttempts(int maxAttempts) {
      this.maxAttempts = Checks.atLeast("maxAttempts", maxAttempts, 1);
      return this;
    }

    /**
     * Sets the delay before a failed message is tried again. The default is {@link
     * Backoff#equalJitter} from 500 ms to 1 minute.
     */
    public Builder<V> backoff(Backoff backoff) {
      this.backoff = Checks.present("backoff", backoff);
      return this;
    }

    /** Returns the listener. It does nothing until it listens or polls. */
    public Listener<V> build() {
      return new Listener<>(
          redis,
          list,
          new QueueSettings(
              readTime, processingSuffix, lease, concurrency, prefetch, maxAttempts, backoff));
    }

    private static Duration atLeast(String name, Duration time, long millis) {
      Duration checked = Checks.positive(name, time);
      if (checked.toMillis() < millis) {
        throw new IllegalArgumentException(
            name + " is " + time + ", but must be at least " + millis + " ms.");
      }
      return checked;
    }
  }
}
