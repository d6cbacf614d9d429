package dev.holdfast;

/** A write may or may not have taken effect. The cause is the fault that left it in doubt. */
public final class OutcomeUnknownException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public OutcomeUnknownException(String message, Throwable cause) {
    super(message, Outcome.UNKNOWN, cause);
  }
}
