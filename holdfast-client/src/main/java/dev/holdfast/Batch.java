package dev.holdfast;

import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.RawCommand;
import dev.holdfast.internal.dispatch.Pipeline;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Commands that are queued now and sent together: a pipeline or a transaction. For one thread and
 * one use.
 *
 * <p>Nothing is sent before {@link #execute()}, and waiting for a command's future before then
 * throws {@link IllegalStateException}. The view's timeout covers the whole batch.
 *
 * <p>Cancelling a command's future before then takes it out of a pipeline, and makes a transaction
 * fail unsent.
 *
 * @param <K> the type of keys, hash fields and channels
 * @param <V> the type of values
 */
public final class Batch<K, V> extends FutureCommands<K, V> implements AutoCloseable {
  private final Pipeline pipeline;

  Batch(Pipeline pipeline, Codecs<K, V> codecs) {
    super(codecs);
    this.pipeline = pipeline;
  }

  /** Queues any command, as {@link Redis#call} runs one. */
  public CompletableFuture<Reply> call(String command, Object... arguments) {
    return submit(RawCommand.of(command, arguments));
  }

  /**
   * Sends the commands, and returns their results in order.
   *
   * @throws BatchException if some failed and none is in doubt; it holds each result or failure
   * @throws OutcomeUnknownException if a write is in doubt; its cause is that {@code
   *     BatchException}, or the fault that struck a whole transaction
   * @throws HoldfastException of another type if a whole transaction did not run
   */
  public List<@Nullable Object> execute() {
    return pipeline.execute();
  }

  /** Sends the commands, and returns the future of what {@link #execute()} gives or throws. */
  public CompletableFuture<List<@Nullable Object>> executeAsync() {
    return pipeline.executeAsync();
  }

  /** Before {@link #execute()}, sends nothing and fails the futures. After it, does nothing. */
  @Override
  public void close() {
    pipeline.discard();
  }

  @Override
  <T extends @Nullable Object> CompletableFuture<T> submit(Command<T> command) {
    return pipeline.add(command);
  }
}
