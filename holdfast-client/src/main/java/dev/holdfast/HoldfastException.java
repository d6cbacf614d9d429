package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * A call failed. {@link #outcome()} says what became of it.
 *
 * <p>A call whose outcome is unknown always fails with {@link OutcomeUnknownException}, so a {@code
 * catch} of any other subclass never holds a write that may have run unseen. Another subclass has
 * the outcome {@code UNKNOWN} only as the cause of one.
 */
public abstract class HoldfastException extends RuntimeException {
  private final Outcome outcome;

  HoldfastException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, cause);
    this.outcome = outcome;
  }

  /** Returns what became of the call. */
  public final Outcome outcome() {
    return outcome;
  }
}
