package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** The peer does not speak RESP, or sent a reply beyond the client's limits. */
public final class ProtocolException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public ProtocolException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
