package dev.holdfast;

/**
 * A write ran on the primary, but too few replicas confirmed it. That is just what a cut-off
 * primary looks like, so this is always the cause of an {@link OutcomeUnknownException}.
 */
public final class NotReplicatedException extends HoldfastException {
  private final int confirmed;
  private final int required;

  /** Creates one, for example for a test of the code that handles it. */
  public NotReplicatedException(String message, int confirmed, int required) {
    super(message, Outcome.UNKNOWN, null);
    this.confirmed = confirmed;
    this.required = required;
  }

  /** Returns how many replicas are known to have the write. */
  public int confirmed() {
    return confirmed;
  }

  /** Returns how many had to have it. */
  public int required() {
    return required;
  }
}
