package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** A connection could not be made, or was lost. */
public final class ConnectionException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public ConnectionException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
