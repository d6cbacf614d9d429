package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The bytes that the user typed. The JVM decodes arguments by the locale, which under {@code
 * LANG=C} destroys all but ASCII, so they are read again from the kernel where it offers them.
 *
 * <p>They then travel as UTF-8 text, in which a lone surrogate stands for a byte that is not UTF-8.
 */
public final class Typed {
  private static final int STRAY_BYTE = 0xDC00;
  private static final int REPLACEMENT = 0xFFFD;

  /** Stands for bytes that the JVM destroyed. */
  private static final char LOST = 0xDC00;

  private Typed() {}

  /**
   * Returns the bytes of an argument.
   *
   * @throws IllegalArgumentException if they were lost
   */
  public static byte[] bytes(String argument) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int c : argument.codePoints().toArray()) {
      if (c == LOST) {
        throw new IllegalArgumentException(
            "An argument has bytes that this locale cannot decode. Set LC_ALL=C.UTF-8.");
      }
      if (c > STRAY_BYTE && c <= STRAY_BYTE + 0xFF) {
        bytes.write(c - STRAY_BYTE);
      } else {
        bytes.writeBytes(Character.toString(c).getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  /** Returns the character set in which the JVM exchanges text with the operating system. */
  public static Charset locale() {
    return Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
  }

  static String[] arguments(String[] decoded) {
    return arguments(decoded, entries("cmdline"), locale());
  }

  /** The kernel's list also has the JVM's own arguments, in front. */
  static String[] arguments(String[] decoded, List<byte[]> raw, Charset locale) {
    int first = raw.size() - decoded.length;
    String[] typed = new String[decoded.length];
    for (int i = 0; i < typed.length; i++) {
      boolean found = first >= 0 && new String(raw.get(first + i), locale).equals(decoded[i]);
      typed[i] = found ? text(raw.get(first + i)) : decoded[i].replace((char) REPLACEMENT, LOST);
    }
    return typed;
  }

  static Map<String, String> environment() {
    Map<String, String> environment = new HashMap<>(System.getenv());
    for (byte[] entry : entries("environ")) {
      String[] nameAndValue = text(entry).split("=", 2);
      if (nameAndValue.length == 2) {
        environment.put(nameAndValue[0], nameAndValue[1]);
      }
    }
    return environment;
  }

  private static String text(byte[] raw) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer rest = ByteBuffer.wrap(raw);
    CharBuffer text = CharBuffer.allocate(raw.length);
    while (decoder.decode(rest, text, true).isError()) {
      text.put((char) (STRAY_BYTE + Byte.toUnsignedInt(rest.get())));
    }
    return text.flip().toString();
  }

  private static List<byte[]> entries(String file) {
    try {
      String[] entries = Files.readString(Path.of("/proc/self", file), ISO_8859_1).split("\0", -1);
      return Arrays.stream(entries, 0, entries.length - 1)
          .map(entry -> entry.getBytes(ISO_8859_1))
          .toList();
    } catch (IOException e) {
      return List.of();
    }
  }
}
