package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** The calling thread was interrupted. It keeps its interrupt flag. */
public final class CallInterruptedException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public CallInterruptedException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
