package dev.holdfast;

import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.RawCommand;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.engine.Engine;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A view whose commands return at once, with a future. Immutable, thread-safe and cheap.
 *
 * <p>A future fails with a {@link HoldfastException}. Cancelling it, or completing it yourself,
 * keeps its command from being sent if it has not been; {@link Outcome#of} tells which.
 *
 * <p>Futures complete on the client's I/O thread, so their callbacks hold up every other call while
 * they run. Move slow work elsewhere, as {@code thenApplyAsync} does. Waiting there for another
 * call throws at once.
 *
 * @param <K> the type of keys, hash fields and channels
 * @param <V> the type of values
 */
public final class AsyncRedis<K, V> extends FutureCommands<K, V> {
  private final Engine engine;
  private final CallOptions options;

  AsyncRedis(Engine engine, CallOptions options, Codecs<K, V> codecs) {
    super(codecs);
    this.engine = engine;
    this.options = options;
  }

  /** Runs any command, as {@link Redis#call} does. */
  public CompletableFuture<Reply> call(String command, Object... arguments) {
    return submit(RawCommand.of(command, arguments));
  }

  /** Returns a view whose calls end within {@code timeout}. Zero is no deadline. */
  public AsyncRedis<K, V> withTimeout(Duration timeout) {
    return new AsyncRedis<>(engine, options.withTimeout(timeout), codecs);
  }

  /** Returns a view whose failed calls are tried again as {@code retry} says. */
  public AsyncRedis<K, V> withRetry(RetryPolicy retry) {
    return new AsyncRedis<>(engine, options.withRetry(retry), codecs);
  }

  /** Returns a view that treats a write whose reply is lost as {@code delivery} says. */
  public AsyncRedis<K, V> withDelivery(Delivery delivery) {
    return new AsyncRedis<>(engine, options.withDelivery(delivery), codecs);
  }

  /** Returns a view whose writes succeed only once enough replicas have them. */
  public AsyncRedis<K, V> withDurability(Durability durability) {
    return new AsyncRedis<>(engine, options.withDurability(durability), codecs);
  }

  /** Returns a view with other types of keys and values. Hash fields are keys. */
  public <K2, V2> AsyncRedis<K2, V2> withCodecs(Codec<K2> keys, Codec<V2> values) {
    return new AsyncRedis<>(engine, options, new Codecs<>(keys, values));
  }

  @Override
  <T extends @Nullable Object> CompletableFuture<T> submit(Command<T> command) {
    return engine.dispatcher().submit(command, options);
  }
}
