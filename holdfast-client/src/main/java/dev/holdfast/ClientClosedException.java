package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** The client, or the batch, was closed. */
public final class ClientClosedException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public ClientClosedException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
