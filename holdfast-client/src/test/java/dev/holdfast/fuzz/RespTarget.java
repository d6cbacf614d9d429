package dev.holdfast.fuzz;

import dev.holdfast.ReplyLimits;
import dev.holdfast.internal.resp.MalformedReply;
import dev.holdfast.internal.resp.RespParser;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Bytes give the same replies, and the same verdict, whole or in pieces. */
public final class RespTarget {
  private static final ReplyLimits TIGHT =
      ReplyLimits.defaults()
          .withMaxLineBytes(64)
          .withMaxDepth(4)
          .withMaxElements(8)
          .withMaxStringBytes(16);

  private RespTarget() {}

  public static void fuzzerTestOneInput(byte[] bytes) {
    for (ReplyLimits limits : List.of(ReplyLimits.defaults(), TIGHT)) {
      List<Object> whole = parse(bytes, Integer.MAX_VALUE, limits);
      if (!whole.equals(parse(bytes, 1, limits)) || !whole.equals(parse(bytes, 7, limits))) {
        throw new AssertionError("The cuts changed the result from " + whole);
      }
    }
  }

  private static List<Object> parse(byte[] bytes, int piece, ReplyLimits limits) {
    RespParser parser = new RespParser(limits);
    List<Object> results = new ArrayList<>();
    try {
      for (int at = 0; at < bytes.length; at += piece) {
        ByteBuffer in = ByteBuffer.wrap(bytes, at, Math.min(piece, bytes.length - at));
        while (in.hasRemaining()) {
          Optional.ofNullable(parser.next(in)).ifPresent(results::add);
        }
      }
    } catch (MalformedReply e) {
      results.add("malformed");
    }
    return results;
  }
}
