package dev.holdfast.internal.dispatch;

import dev.holdfast.Delivery;
import dev.holdfast.Outcome;

/** What happens to a call whose attempt has failed. Pure. */
enum Verdict {
  RETRY,
  FAIL;

  /** How far the attempt got. */
  enum Stage {
    /** No byte of it was written. */
    UNSENT,
    /** The server said that it did not run it. */
    REFUSED,
    /** It was written, and nothing proves that it did not run. */
    LOST
  }

  /**
   * Decides.
   *
   * @param retryable whether the policy retries this kind of fault
   * @param retries the policy's count; negative for no limit
   */
  static Verdict of(
      Stage stage, boolean write, Delivery delivery, boolean retryable, int failures, int retries) {
    if (stage == Stage.LOST && !mayRepeat(write, delivery)) {
      return FAIL; // It may have run, and no policy can overrule that.
    }
    if (!retryable) {
      return FAIL; // The same would happen again.
    }
    if (retries >= 0 && failures > retries) {
      return FAIL; // The policy has run to its end.
    }
    return RETRY;
  }

  /** Returns whether a call that may have run may be sent again. */
  static boolean mayRepeat(boolean write, Delivery delivery) {
    return !write || delivery != Delivery.AT_MOST_ONCE;
  }

  /** Returns the outcome of a call that ends without a result. Doubt outlives any later refusal. */
  static Outcome outcome(boolean write, boolean inFlight, boolean earlierDoubt) {
    return write && (inFlight || earlierDoubt) ? Outcome.UNKNOWN : Outcome.NOT_APPLIED;
  }
}
