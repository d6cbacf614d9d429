package dev.holdfast.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.holdfast.Reply;
import java.util.Arrays;
import java.util.List;

/** Encodes the fake servers' replies, which are plain Java values. */
final class Resp {
  static final Reply.Status OK = new Reply.Status("OK");

  record Push(List<?> parts) {}

  /** Keys and values in turn. */
  record Fields(List<?> parts) {}

  private Resp() {}

  static Reply.Failure error(String message) {
    return new Reply.Failure(message);
  }

  static Fields fields(Object... parts) {
    return new Fields(Arrays.asList(parts));
  }

  static byte[] encode(Object reply, boolean resp3) {
    StringBuilder out = new StringBuilder();
    write(reply, resp3, out);
    return out.toString().getBytes(ISO_8859_1);
  }

  private static void write(Object reply, boolean resp3, StringBuilder out) {
    List<?> parts = List.of();
    if (reply == null) {
      out.append(resp3 ? "_" : "$-1");
    } else if (reply instanceof String text) {
      out.append('$').append(text.length()).append("\r\n").append(text);
    } else if (reply instanceof Number number) {
      out.append(':').append(number.longValue());
    } else if (reply instanceof Reply.Status status) {
      out.append('+').append(status.text());
    } else if (reply instanceof Reply.Failure failure) {
      out.append('-').append(failure.message());
    } else if (reply instanceof Fields map) {
      parts = map.parts();
      out.append(resp3 ? '%' : '*').append(resp3 ? parts.size() / 2 : parts.size());
    } else if (reply instanceof Push push) {
      parts = push.parts();
      out.append(resp3 ? '>' : '*').append(parts.size());
    } else {
      parts = (List<?>) reply;
      out.append('*').append(parts.size());
    }
    out.append("\r\n");
    for (Object part : parts) {
      write(part, resp3, out);
    }
  }
}
