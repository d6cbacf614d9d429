package dev.holdfast.internal.io;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A socket that any one thread can use by itself. Nobody reads it unasked, and a write that fails
 * shows in the next read.
 */
public interface DirectLink extends Link {
  /** Reads once for the loop, and reports to the handler, perhaps that no bytes came. */
  void listen();

  /**
   * Returns the bytes that come within the time, perhaps none. They are lent until the next read.
   */
  ByteBuffer read(long timeoutMillis) throws IOException;
}
