package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** The client already holds as many calls or bytes for a node as it may. */
public final class OverloadedException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public OverloadedException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
