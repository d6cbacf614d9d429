package dev.holdfast.cli.drill;

import dev.holdfast.Outcome;

/** One write as its caller saw it. Times are {@link System#nanoTime()}. */
record Write(long id, int writer, long start, long end, Answer answer) {
  /** What the caller was told. */
  enum Answer {
    ACKNOWLEDGED,
    NOT_APPLIED,
    APPLIED,
    UNKNOWN,
    /** It failed, and the client gave no outcome. */
    UNTOLD;

    static Answer of(Outcome outcome) {
      return switch (outcome) {
        case NOT_APPLIED -> NOT_APPLIED;
        // One write has no parts, so this too claims that it ran.
        case APPLIED, PARTLY_APPLIED -> APPLIED;
        case UNKNOWN -> UNKNOWN;
      };
    }
  }

  boolean isAcknowledged() {
    return answer == Answer.ACKNOWLEDGED;
  }
}
