package dev.holdfast;

import dev.holdfast.internal.command.Cancellation;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/**
 * What became of a call that failed. No constant will be added, so a {@code switch} over these four
 * is complete.
 */
public enum Outcome {
  /** It changed nothing, and never will. Sending it again is safe. */
  NOT_APPLIED,

  /** It ran. Only its result was lost, for example to a codec that threw. */
  APPLIED,

  /** Some of its writes ran and the others did not. The exception says which. */
  PARTLY_APPLIED,

  /** It may have run, may yet run, or may have run on a primary whose data is thrown away. */
  UNKNOWN;

  private static final int MAX_WRAPPERS = 64;

  /**
   * Returns the outcome of the call that ended with {@code failure}. It sees through {@link
   * CompletionException} and {@link ExecutionException}, and knows the cancellations of Holdfast's
   * own futures. Anything else is {@link #UNKNOWN}.
   */
  public static Outcome of(Throwable failure) {
    Throwable next = failure;
    for (int depth = 0; depth < MAX_WRAPPERS; depth++) {
      if (next instanceof HoldfastException known) {
        return known.outcome();
      }
      if (next instanceof Cancellation cancellation) {
        return cancellation.outcome();
      }
      // Newer JDKs wrap a future's cancellation in a second one.
      boolean wrapper =
          next instanceof CompletionException
              || next instanceof ExecutionException
              || next instanceof CancellationException;
      Throwable cause = wrapper ? next.getCause() : null;
      if (cause == null) {
        break;
      }
      next = cause;
    }
    return UNKNOWN;
  }
}
