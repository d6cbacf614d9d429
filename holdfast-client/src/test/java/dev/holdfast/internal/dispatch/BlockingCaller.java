package dev.holdfast.internal.dispatch;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import java.util.concurrent.CompletableFuture;

/** Does what a thread in a blocking call does, step by step, without blocking the simulation. */
public final class BlockingCaller {
  private BlockingCaller() {}

  public static CompletableFuture<Reply> start(
      Dispatcher dispatcher, Command<Reply> command, CallOptions options) {
    Promise<Reply> promise = dispatcher.promise(command, options);
    promise.awaited = true;
    return dispatcher.start(promise);
  }

  public static void interrupt(CompletableFuture<?> call) {
    ((Promise<?>) call).abort(Promise.INTERRUPTED);
  }

  /** The waiting thread keeps the deadline too, and may notice it before the loop does. */
  public static void expire(CompletableFuture<?> call) {
    ((Promise<?>) call).expire();
  }
}
