package dev.holdfast;

import org.jspecify.annotations.Nullable;

/** A server refused the credentials, or they could not be had. The message names the side. */
public final class AuthenticationException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public AuthenticationException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
