package dev.holdfast;

/**
 * What becomes of a write that was sent and whose reply never came. Nothing else can make such a
 * write be sent again: a {@link RetryPolicy} only says how often and how soon.
 */
public enum Delivery {
  /** It is not sent again, and fails with {@link OutcomeUnknownException}. The default. */
  AT_MOST_ONCE,

  /** It is sent again, and so may run twice. */
  AT_LEAST_ONCE,

  /**
   * It is sent again inside a script that knows whether it has run, and then gives the first reply.
   * A command that cannot be guarded in this way is refused before it is sent.
   */
  EXACTLY_ONCE
}
