package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** The client will not send this command in this way. The message names the right way. */
public final class RefusedCommandException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public RefusedCommandException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
