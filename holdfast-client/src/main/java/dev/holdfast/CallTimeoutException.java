package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** The call reached its deadline. The cause, if there is one, is the last fault before it. */
public final class CallTimeoutException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public CallTimeoutException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
