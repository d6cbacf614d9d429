package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** No node is known to be the primary, or the known one is being replaced. */
public final class NoPrimaryException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public NoPrimaryException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
