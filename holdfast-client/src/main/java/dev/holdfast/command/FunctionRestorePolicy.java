package dev.holdfast.command;

/** What {@code functionRestore} does with the libraries that are already there. */
public enum FunctionRestorePolicy {
  /** Keeps them, and fails if a name is taken. */
  APPEND,
  /** Replaces those with the same names. */
  REPLACE,
  /** Deletes them all first. */
  FLUSH
}
