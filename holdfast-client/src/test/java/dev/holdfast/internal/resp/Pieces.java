package dev.holdfast.internal.resp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Reply;
import dev.holdfast.ReplyLimits;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;

/** Feeds a parser as a socket does: through one buffer, which each piece overwrites. */
final class Pieces {
  private static final int OFFSET = 3;

  private Pieces() {}

  static List<Reply> parse(byte[] wire, IntSupplier sizes, boolean direct, ReplyLimits limits) {
    int capacity = wire.length + OFFSET;
    ByteBuffer in = direct ? ByteBuffer.allocateDirect(capacity) : ByteBuffer.allocate(capacity);
    RespParser parser = new RespParser(limits);
    List<Reply> replies = new ArrayList<>();
    for (int at = 0; at < wire.length; ) {
      int size = Math.min(sizes.getAsInt(), wire.length - at);
      in.limit(OFFSET + size).position(OFFSET).put(OFFSET, wire, at, size);
      at += size;
      for (Reply reply = parser.next(in); reply != null; reply = parser.next(in)) {
        replies.add(reply);
      }
      assertThat(in.hasRemaining()).isFalse();
    }
    return replies;
  }
}
