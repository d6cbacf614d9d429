package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/** Makes data safe to show: nothing in the result can move a cursor or reorder a line. */
public final class Escapes {
  private Escapes() {}

  /** Returns {@code text} on one line, with each control character spelled out. */
  public static String text(String text) {
    StringBuilder safe = new StringBuilder();
    text.codePoints().forEach(c -> append(safe, c));
    return safe.toString();
  }

  /** Like {@link #text}, but unambiguous: it doubles a backslash, and shows bad UTF-8 in hex. */
  public static String bytes(byte[] data) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer rest = ByteBuffer.wrap(data);
    CharBuffer valid = CharBuffer.allocate(data.length);
    StringBuilder safe = new StringBuilder();
    while (rest.hasRemaining()) {
      boolean malformed = decoder.decode(rest, valid.clear(), true).isError();
      safe.append(text(valid.flip().toString().replace("\\", "\\\\")));
      if (malformed) {
        safe.append("\\x%02x".formatted(rest.get()));
      }
    }
    return safe.toString();
  }

  static boolean isControl(int c) {
    boolean reordersText = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    return Character.isISOControl(c) || reordersText || c == 0x2028 || c == 0x2029;
  }

  private static void append(StringBuilder safe, int c) {
    switch (c) {
      case '\n' -> safe.append("\\n");
      case '\r' -> safe.append("\\r");
      case '\t' -> safe.append("\\t");
      default -> {
        if (isControl(c)) {
          safe.append(c < 0x80 ? "\\x%02x".formatted(c) : "\\u%04x".formatted(c));
        } else {
          safe.appendCodePoint(c);
        }
      }
    }
  }
}
