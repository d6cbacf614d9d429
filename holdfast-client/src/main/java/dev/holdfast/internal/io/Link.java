package dev.holdfast.internal.io;

import java.nio.ByteBuffer;

/** One socket. It is used, and reports, on the loop's thread only. */
public interface Link {
  /** Copies the bytes and starts sending them. Only for a link that has opened. */
  void write(byte[] bytes, int offset, int length);

  /** Returns false while so much is unsent that no more should be written. */
  boolean isWritable();

  /** Returns how many written bytes the operating system has not yet taken. */
  long unsent();

  /** Tells the peer that nothing more will come, and goes on reading. */
  void shutdownOutput();

  /** Closes at once, and drops what is unsent. */
  void close();

  /** Hears from a link: never during {@link Network#connect}, and perhaps still after a close. */
  interface Handler {
    void opened();

    /** The buffer is only lent. */
    void received(ByteBuffer bytes);

    void writable();

    /** The link could not be opened, or has ended. */
    void closed(Throwable cause);
  }
}
