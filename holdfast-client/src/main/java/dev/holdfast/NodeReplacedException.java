package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * The node that a scan was walking restarted or was replaced, so its cursor means nothing. Start
 * the scan again.
 */
public final class NodeReplacedException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public NodeReplacedException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
