package dev.holdfast.command;

/** What {@code bitfield} does with a result that does not fit its field. */
public enum BitOverflow {
  /** Wraps it around. */
  WRAP,
  /** Stores the largest or the smallest value that fits. */
  SAT,
  /** Changes nothing, and returns null. */
  FAIL
}
