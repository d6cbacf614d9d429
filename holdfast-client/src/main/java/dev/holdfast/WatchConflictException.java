package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** The watched keys changed under every run of an optimistic transaction until its deadline. */
public final class WatchConflictException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public WatchConflictException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
