package dev.holdfast;

import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.RawCommand;
import dev.holdfast.internal.command.Runner;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.dispatch.Pipeline;
import dev.holdfast.internal.dispatch.Watch;
import dev.holdfast.internal.engine.Engine;
import dev.holdfast.internal.pubsub.Subscriber;
import dev.holdfast.internal.pubsub.Topic;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A view of the primary or of a replica, whose commands wait for their result. It is immutable,
 * thread-safe and cheap: all views of a client share its connections.
 *
 * <p>A call that fails throws a {@link HoldfastException}, whose {@link HoldfastException#outcome()
 * outcome} says what became of it. An interrupt ends the call, and the thread keeps its flag. A
 * call from the client's own I/O thread, as in a future's callback, is refused at once.
 *
 * @param <K> the type of keys, hash fields and channels
 * @param <V> the type of values
 */
public final class Redis<K, V> extends BlockingCommands<K, V> {
  final Engine engine;
  final CallOptions options;

  Redis(Engine engine, CallOptions options, Codecs<K, V> codecs) {
    super(codecs);
    this.engine = engine;
    this.options = options;
  }

  /**
   * Runs any command, and ignores the codecs. The server is asked once whether the command writes
   * and where its keys are; one that it does not describe counts as a write.
   *
   * @param arguments each a {@code String}, a {@code byte[]} or a number
   * @throws RefusedCommandException for a command that would corrupt a shared connection, such as
   *     {@code SELECT} or {@code MULTI}
   */
  public Reply call(String command, Object... arguments) {
    return run(RawCommand.of(command, arguments));
  }

  /** Returns a view whose calls end within {@code timeout}. Zero is no deadline. */
  public Redis<K, V> withTimeout(Duration timeout) {
    return new Redis<>(engine, options.withTimeout(timeout), codecs);
  }

  /** Returns a view whose failed calls are tried again as {@code retry} says. */
  public Redis<K, V> withRetry(RetryPolicy retry) {
    return new Redis<>(engine, options.withRetry(retry), codecs);
  }

  /** Returns a view that treats a write whose reply is lost as {@code delivery} says. */
  public Redis<K, V> withDelivery(Delivery delivery) {
    return new Redis<>(engine, options.withDelivery(delivery), codecs);
  }

  /** Returns a view whose writes succeed only once enough replicas have them. */
  public Redis<K, V> withDurability(Durability durability) {
    return new Redis<>(engine, options.withDurability(durability), codecs);
  }

  /** Returns a view with other types of keys and values. Hash fields are keys. */
  public <K2, V2> Redis<K2, V2> withCodecs(Codec<K2> keys, Codec<V2> values) {
    return new Redis<>(engine, options, new Codecs<>(keys, values));
  }

  /** Returns this view with commands that return futures. */
  public AsyncRedis<K, V> async() {
    return new AsyncRedis<>(engine, options, codecs);
  }

  /**
   * Starts a batch whose commands are sent together and in order. Each has its own result and its
   * own outcome, and other callers' commands may run between them.
   */
  public Batch<K, V> pipeline() {
    return new Batch<>(new Pipeline(engine.dispatcher(), options, false), codecs);
  }

  /**
   * Starts a batch that runs as one {@code MULTI}/{@code EXEC}, with nothing between its commands.
   * As always in Redis, a command that fails while it runs does not undo the others.
   */
  public Batch<K, V> transaction() {
    return new Batch<>(new Pipeline(engine.dispatcher(), options, true), codecs);
  }

  /**
   * Runs an optimistic transaction. It watches {@code keys} on a connection of its own, runs {@code
   * block}, and commits what the block has queued, unless one of the keys has changed or that
   * connection was lost. Then it runs the block again. All runs share this view's timeout.
   *
   * <pre>{@code
   * redis.watch(List.of("stock"), transaction -> {
   *   long left = Long.parseLong(redis.get("stock"));
   *   return transaction.set("stock", Long.toString(left - 1));
   * });
   * }</pre>
   *
   * <p>The block reads through this view, and must be safe to repeat. If it throws, or closes the
   * batch, that run commits nothing.
   *
   * <p>What the block throws is thrown here. If that is the failure of a call inside the block, its
   * outcome describes that call, and not the transaction: a {@link CodecException} from a {@code
   * get} says {@code APPLIED}, though the transaction was not sent. Only with {@link
   * Delivery#AT_LEAST_ONCE} may an earlier run have committed. A {@link HoldfastException} then
   * comes as the cause of an {@link OutcomeUnknownException}.
   *
   * @return what the last run of the block returned
   * @throws WatchConflictException if no run commits in time
   * @throws X if the block does
   */
  public <R extends @Nullable Object, X extends Exception> R watch(
      Collection<? extends K> keys, CheckedFunction<? super Batch<K, V>, ? extends R, X> block)
      throws X {
    if (keys.isEmpty()) {
      throw new IllegalArgumentException("There is no key to watch. Use transaction().");
    }
    Command<Reply> watch = Command.read("WATCH");
    keys.forEach(key -> watch.key(codecs.keys(), key));
    return new Watch(engine.dispatcher(), options, watch)
        .<R, X>run(batch -> block.apply(new Batch<>(batch, codecs)));
  }

  /**
   * Subscribes to {@code channels}, and returns once the server has confirmed them all. This view's
   * timeout and retry policy hold until then. If it throws, nothing is subscribed.
   *
   * @throws IllegalArgumentException if there is no channel
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only read.
  public final Subscription<K, V> subscribe(K... channels) {
    return subscribeAll(Arrays.asList(channels));
  }

  /** Is {@link #subscribe} for a collection. */
  public Subscription<K, V> subscribeAll(Collection<? extends K> channels) {
    return subscription(Topic.all(Topic.Kind.SUBSCRIBE, codecs.keys(), channels));
  }

  /** Is {@link #subscribe} for every channel that matches one of the glob {@code patterns}. */
  public Subscription<K, V> psubscribe(String... patterns) {
    return psubscribeAll(Arrays.asList(patterns));
  }

  /** Is {@link #psubscribe} for a collection. */
  public Subscription<K, V> psubscribeAll(Collection<String> patterns) {
    return subscription(Topic.all(Topic.Kind.PSUBSCRIBE, Codec.STRING, patterns));
  }

  /**
   * Is {@link #subscribe} for shard channels, which {@code spublish} reaches. In a cluster they may
   * be in any slots, and each follows its slot when that moves. Needs Redis 7.0.
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only read.
  public final Subscription<K, V> ssubscribe(K... channels) {
    return ssubscribeAll(Arrays.asList(channels));
  }

  /** Is {@link #ssubscribe} for a collection. */
  public Subscription<K, V> ssubscribeAll(Collection<? extends K> channels) {
    return subscription(Topic.all(Topic.Kind.SSUBSCRIBE, codecs.keys(), channels));
  }

  /**
   * Closes the connections of this view's role, once their calls have finished. The next call
   * connects again, and may reach another replica.
   */
  public void disconnect() {
    engine.disconnect(options.replica());
  }

  @Override
  <T extends @Nullable Object> T run(Command<T> command) {
    return engine.dispatcher().run(command, options);
  }

  @Override
  List<Runner> pinned(Command<?> first) {
    return engine.dispatcher().pinned(first, options);
  }

  private Subscription<K, V> subscription(List<Topic> topics) {
    return new Subscription<>(Subscriber.start(engine, options, topics), engine.loop(), codecs);
  }
}
