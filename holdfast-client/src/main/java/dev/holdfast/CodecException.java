package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * An argument could not be encoded ({@code NOT_APPLIED}), or a reply came and could not be decoded
 * ({@code APPLIED}).
 */
public final class CodecException extends HoldfastException {
  /** Creates one, for example for a test of the code that handles it. */
  public CodecException(String message, Outcome outcome, @Nullable Throwable cause) {
    super(message, outcome, cause);
  }
}
