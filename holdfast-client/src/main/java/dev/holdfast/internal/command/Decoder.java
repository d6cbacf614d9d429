package dev.holdfast.internal.command;

import dev.holdfast.Reply;
import org.jspecify.annotations.Nullable;

/** Reads a reply that is not an error, in its RESP2 or its RESP3 shape. */
@FunctionalInterface
public interface Decoder<T extends @Nullable Object> {
  Decoder<Reply> RAW = reply -> reply;

  T decode(Reply reply);

  /** Returns whether it would only turn a string's bytes into a {@code String}. */
  default boolean prefersText() {
    return false;
  }
}
