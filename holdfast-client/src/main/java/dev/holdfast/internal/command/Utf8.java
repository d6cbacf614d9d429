package dev.holdfast.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/** UTF-8 that refuses what the JDK would silently replace. */
public final class Utf8 {
  /** What the JDK decodes invalid bytes to. */
  public static final char REPLACEMENT = 0xFFFD;

  private Utf8() {}

  /** Returns how many bytes {@code text} encodes to, and refuses half a surrogate pair. */
  public static long length(String text) {
    int chars = text.length();
    int bits = 0;
    for (int i = 0; i < chars; i++) {
      bits |= text.charAt(i); // With no branch, this is the fastest test for ASCII.
    }
    return bits < 0x80 ? chars : lengthBeyondAscii(text);
  }

  private static long lengthBeyondAscii(String text) {
    long bytes = 0;
    int i = 0;
    while (i < text.length()) {
      int point = text.codePointAt(i);
      if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
        throw new IllegalArgumentException(
            "the text has half of a surrogate pair at index " + i + ", which UTF-8 cannot hold");
      }
      bytes += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
      i += Character.charCount(point);
    }
    return bytes;
  }

  public static byte[] encode(String text) {
    length(text);
    return text.getBytes(UTF_8);
  }

  public static String decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    if (text.indexOf(REPLACEMENT) >= 0) {
      try {
        UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
      } catch (CharacterCodingException e) {
        throw new IllegalArgumentException(
            "the bytes are not UTF-8; read them with Codec.BYTES", e);
      }
    }
    return text;
  }
}
