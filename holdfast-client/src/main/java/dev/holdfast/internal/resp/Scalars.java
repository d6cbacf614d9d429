package dev.holdfast.internal.resp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.Reply;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/** Reads values whose bytes have all come. A range is a line without its type and its CRLF. */
final class Scalars {
  static final Reply NULL = new Reply.Null();

  private static final Reply TRUE = new Reply.Bool(true);
  private static final Reply FALSE = new Reply.Bool(false);
  private static final Reply.Status OK = new Reply.Status("OK");
  private static final Reply.Status PONG = new Reply.Status("PONG");
  private static final Reply.Status QUEUED = new Reply.Status("QUEUED");
  private static final int LEAST_SHARED = -2;
  private static final Reply[] SHARED_INTS =
      IntStream.range(LEAST_SHARED, 1024).mapToObj(Reply.Int::new).toArray(Reply[]::new);
  private static final int DIGITS_THAT_ALWAYS_FIT = 18;
  private static final int LONGEST_BIG_NUMBER = 10_000;
  private static final int FORMAT_LENGTH = 3;

  private Scalars() {}

  static long number(ByteBuffer in, int from, int to) {
    if (to > from && to - from <= DIGITS_THAT_ALWAYS_FIT) {
      boolean negative = to - from > 1 && in.get(from) == '-';
      long value = 0;
      for (int i = negative ? from + 1 : from; i < to; i++) {
        int digit = in.get(i) - '0';
        if (digit < 0 || digit > 9) {
          return unusualNumber(in, from, to);
        }
        value = value * 10 + digit;
      }
      return negative ? -value : value;
    }
    return unusualNumber(in, from, to);
  }

  static Reply integer(long value) {
    return value >= LEAST_SHARED && value < SHARED_INTS.length + LEAST_SHARED
        ? SHARED_INTS[(int) value - LEAST_SHARED]
        : new Reply.Int(value);
  }

  static Reply status(ByteBuffer in, int from, int to) {
    Reply.Status common = to - from == 2 ? OK : to - from == 4 ? PONG : QUEUED;
    return matches(in, from, to, common.text()) ? common : new Reply.Status(text(in, from, to));
  }

  static Reply failure(ByteBuffer in, int from, int to) {
    return new Reply.Failure(text(in, from, to));
  }

  static Reply nothing(int from, int to) {
    if (to != from) {
      throw new MalformedReply("a null has content");
    }
    return NULL;
  }

  static Reply bool(ByteBuffer in, int from, int to) {
    if (matches(in, from, to, "t")) {
      return TRUE;
    }
    if (matches(in, from, to, "f")) {
      return FALSE;
    }
    throw new MalformedReply("a boolean is neither t nor f");
  }

  static Reply real(ByteBuffer in, int from, int to) {
    try {
      return new Reply.Real(new Reply.Status(text(in, from, to)).asDouble());
    } catch (IllegalStateException e) {
      throw new MalformedReply("a double is not a number");
    }
  }

  static Reply big(ByteBuffer in, int from, int to) {
    if (to - from > LONGEST_BIG_NUMBER) {
      // BigInteger parses in quadratic time. A string is how RESP2 gives the same value.
      return new Reply.Bulk(bytes(in, from, to));
    }
    try {
      return new Reply.Big(new BigInteger(text(in, from, to)));
    } catch (NumberFormatException e) {
      throw new MalformedReply("a big number is not an integer");
    }
  }

  /** Returns a value that came with a length, and takes over its bytes. */
  static Reply string(byte type, byte[] bytes) {
    return switch (type) {
      case '$' -> new Reply.Bulk(bytes);
      case '!' -> new Reply.Failure(new String(bytes, UTF_8));
      default -> verbatim(bytes);
    };
  }

  static byte[] bytes(ByteBuffer in, int from, int to) {
    byte[] bytes = new byte[to - from];
    in.get(from, bytes);
    return bytes;
  }

  private static Reply verbatim(byte[] bytes) {
    if (bytes.length <= FORMAT_LENGTH || bytes[FORMAT_LENGTH] != ':') {
      throw new MalformedReply("a verbatim string does not begin with its format");
    }
    int start = FORMAT_LENGTH + 1;
    return new Reply.Verbatim(
        new String(bytes, 0, FORMAT_LENGTH, UTF_8),
        new String(bytes, start, bytes.length - start, UTF_8));
  }

  private static long unusualNumber(ByteBuffer in, int from, int to) {
    try {
      return Long.parseLong(text(in, from, to));
    } catch (NumberFormatException e) {
      throw new MalformedReply("a length or an integer is not a 64-bit number");
    }
  }

  private static boolean matches(ByteBuffer in, int from, int to, String ascii) {
    if (to - from != ascii.length()) {
      return false;
    }
    for (int i = from; i < to; i++) {
      if (in.get(i) != ascii.charAt(i - from)) {
        return false;
      }
    }
    return true;
  }

  private static String text(ByteBuffer in, int from, int to) {
    return new String(bytes(in, from, to), UTF_8);
  }
}
