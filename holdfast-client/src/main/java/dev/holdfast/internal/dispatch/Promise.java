package dev.holdfast.internal.dispatch;

import dev.holdfast.HoldfastException;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The future of one call, or of several. Whoever ends it from outside, by a cancel or an {@code
 * orTimeout}, also stops what has not yet been sent. Thread-safe.
 */
abstract class Promise<T extends @Nullable Object> extends GuardedFuture<T> {
  static final Fault INTERRUPTED = Fault.of(Kind.INTERRUPT, "its thread was interrupted");

  final Dispatcher dispatcher;

  /** The thread that made it. Its calls keep their order. */
  final Thread origin = Thread.currentThread();

  /** Zero until it starts. */
  long deadline;

  /** Whether its thread waits for it, and so can have no later call on the way. */
  boolean awaited;

  /** Set before it starts. */
  @Nullable Gather<?> parent;

  Promise(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  abstract boolean isWrite();

  /** Starts its clock, and adds its calls to those that start together. */
  abstract void enlist(List<Call<?>> calls, long now);

  /** Returns about how many calls it has. */
  int width() {
    return 1;
  }

  /** Lets one that was stopped before its start complete: a whole ends only once it has started. */
  final void forgo() {
    enlist(new ArrayList<>(), dispatcher.loop.now());
  }

  /** Ends it because of {@code fault}, with the outcome that it has at this moment. */
  abstract void abort(Fault fault);

  /** Ends it because its deadline has come. */
  abstract void expire();

  /** Ends it with a cancellation that knows its outcome. */
  abstract void cancel();

  @Override
  public final boolean cancel(boolean mayInterruptIfRunning) {
    cancel();
    return isCancelled();
  }

  @Override
  public final boolean complete(T value) {
    boolean first = super.complete(value);
    cancel();
    return first;
  }

  @Override
  public final boolean completeExceptionally(Throwable failure) {
    boolean first = super.completeExceptionally(failure);
    cancel();
    return first;
  }

  @Override
  final void checkWaitable() {
    if (deadline == 0) {
      throw new IllegalStateException(
          "This would wait for ever: call execute() on the batch first.");
    }
    if (dispatcher.loop.inLoop()) {
      throw new IllegalStateException("This would wait for ever: " + Failures.ON_IO_THREAD + ".");
    }
    if (Siblings.areBeingEndedHere()) {
      throw new IllegalStateException(
          "This could wait for ever: a callback of a batch's future must not wait for another future.");
    }
  }

  /** Completes the future. Called once, by whichever thread ended the call. */
  final void settle(T value, @Nullable Throwable failure) {
    if (failure == null) {
      super.complete(value);
    } else {
      super.completeExceptionally(failure);
    }
    if (parent != null) {
      parent.partEnded();
    }
    if (awaited && origin != Thread.currentThread()) {
      LockSupport.unpark(origin);
    }
  }

  @SuppressWarnings("NullAway") // A failed future has no value.
  final void settleWith(Throwable failure) {
    settle(null, failure);
  }

  /** Waits on the origin thread, which keeps the deadline itself in case the loop is held up. */
  T await() {
    for (boolean woken = false; !isDone(); woken = true) {
      if (origin.isInterrupted()) {
        abort(INTERRUPTED);
        break;
      } else if (woken && deadline <= dispatcher.loop.now()) {
        expire();
        break;
      }
      dispatcher.alarms.park(this);
    }
    try {
      return joinUnchecked();
    } catch (CompletionException e) {
      if (e.getCause() instanceof HoldfastException failure) {
        // It was made on the loop, whose stack says nothing to the caller.
        failure.fillInStackTrace();
        throw failure;
      }
      throw e;
    }
  }

  /** Returns why it failed, or null. Only once it is done. */
  final @Nullable Throwable failure() {
    return isCompletedExceptionally() ? handle((value, failure) -> failure).join() : null;
  }
}
