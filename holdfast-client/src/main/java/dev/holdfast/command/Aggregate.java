package dev.holdfast.command;

/** How the scores of a member that is in several sorted sets become one. */
public enum Aggregate {
  /** Their sum. */
  SUM,
  /** The lowest. */
  MIN,
  /** The highest. */
  MAX
}
