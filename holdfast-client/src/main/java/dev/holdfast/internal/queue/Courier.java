package dev.holdfast.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.holdfast.ClientClosedException;
import dev.holdfast.Delivery;
import dev.holdfast.HoldfastException;
import dev.holdfast.RefusedCommandException;
import dev.holdfast.Reply;
import dev.holdfast.ServerErrorException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.io.Loop;
import java.util.Arrays;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a session's calls, one at a time, and pauses after each that fails. Owned by the loop. */
final class Courier {
  /** Errors that waiting cannot mend. Within a script, a missing permission has no code. */
  private static final Pattern HOPELESS =
      Pattern.compile("WRONGTYPE |NOPERM |The user executing the script|ACL failure in script");

  /** Hears of a call that failed, or whose reply was a refusal. */
  interface Trouble {
    void failed(RuntimeException failure, boolean hopeless);
  }

  private final WorkQueue queue;
  private final Trouble trouble;
  private final Runnable next;
  private @Nullable Future<?> pending;
  private Loop.@Nullable Timer pause;
  private int failures;
  private boolean closed;

  /** It runs {@code next} after each call, and after each pause. */
  Courier(WorkQueue queue, Trouble trouble, Runnable next) {
    this.queue = queue;
    this.trouble = trouble;
    this.next = next;
  }

  boolean isCalling() {
    return pending != null;
  }

  boolean isBusy() {
    return pending != null || pause != null;
  }

  boolean lastCallFailed() {
    return failures > 0;
  }

  /** {@code reader} gets the reply, and throws if that is a refusal. */
  void call(Command<Reply> command, CallOptions options, Consumer<Reply> reader) {
    pending =
        queue.submit(
            command,
            // Only the scripts are made to be repeated.
            command.isScript() ? options : options.withDelivery(Delivery.AT_MOST_ONCE),
            (reply, failure) -> {
              pending = null;
              if (closed) {
                return;
              }
              if (failure != null) {
                failed(failure, isHopeless(failure));
              } else {
                read(requireNonNull(reply), reader);
              }
              next.run();
            });
  }

  void cancel() {
    if (pending != null) {
      pending.cancel(false);
    }
  }

  void close() {
    closed = true;
    cancel(); // Sent later, it could take messages that nobody would handle.
    if (pause != null) {
      pause.cancel();
    }
  }

  private void read(Reply reply, Consumer<Reply> reader) {
    try {
      reader.accept(reply);
      failures = 0;
      queue.log.callSucceeded();
    } catch (RuntimeException refusal) {
      failed(refusal, true);
    }
  }

  private void failed(RuntimeException failure, boolean hopeless) {
    failures = Math.max(failures, failures + 1);
    trouble.failed(failure, hopeless);
    pause =
        queue.loop.schedule(
            queue.pause(failures),
            () -> {
              pause = null;
              next.run();
            });
  }

  private static boolean isHopeless(RuntimeException failure) {
    Throwable cause = failure.getCause() instanceof HoldfastException inner ? inner : failure;
    return cause instanceof ClientClosedException
        || cause instanceof RefusedCommandException
        || isHopelessError(cause)
        || Arrays.stream(cause.getSuppressed()).anyMatch(Courier::isHopelessError);
  }

  private static boolean isHopelessError(Throwable error) {
    return error instanceof ServerErrorException && HOPELESS.matcher(error.toString()).find();
  }
}
