package dev.holdfast.internal.connection;

import dev.holdfast.Reply;
import dev.holdfast.internal.resp.RespWriter;

/**
 * Commands that travel together on a connection. Unless it withdraws or is abandoned, a request
 * hears exactly one ending: all of its replies, {@link #unsent}, or {@link #lost}.
 */
public interface Request {
  /**
   * Writes the commands. This is the last moment at which the request can withdraw.
   *
   * @return how many replies it expects; 0 if it wrote nothing
   */
  int writeTo(RespWriter out);

  void replied(Reply reply);

  /** No byte of it was written, and none will be. */
  void unsent(Fault fault);

  /** It was written, and some of its replies will never come. */
  void lost(Fault fault);

  /** Returns whether it would withdraw, so that a stalled connection need not keep it. */
  default boolean isAbandoned() {
    return false;
  }

  /** Returns whether a server that has paused writes would hold it. */
  default boolean isWrite() {
    return false;
  }

  /** Returns whether losing it would only mean that it is sent again. */
  default boolean isRepeatable() {
    return true;
  }

  /** Returns how long a healthy server may hold it. */
  default long blockMillis() {
    return 0;
  }

  /** Returns whether a string may be read straight into a {@link Reply.Status}. */
  default boolean prefersText() {
    return false;
  }

  /** Returns about how many bytes it takes on the wire, if that can be many. */
  default int size() {
    return 0;
  }

  /** Returns how many of its callers' commands each of its replies stands for. */
  default int weight() {
    return 1;
  }
}
