package dev.holdfast.internal.io;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A socket that any one thread can use by itself. Nobody reads it unasked, and a write that fails
 * shows in the next read.
 */
public interface DirectLink extends Link {
  /** The most that may be written before its replies are read. The send buffer has room for it. */
  int MAX_WRITE = 32 << 10;

  /** Reads once for the loop, and reports to the handler, perhaps that no bytes came. */
  void listen();

  /**
   * Returns the bytes that come within the time, perhaps none. They are lent until the next read.
   */
  ByteBuffer read(long timeoutMillis) throws IOException;
}
