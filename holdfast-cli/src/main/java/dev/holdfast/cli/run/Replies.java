package dev.holdfast.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import dev.holdfast.Reply;
import dev.holdfast.cli.Escapes;
import dev.holdfast.cli.Json;
import dev.holdfast.cli.Style;
import dev.holdfast.cli.Terminal;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The three forms of a reply: for a person, for a pipe, and JSON. */
final class Replies {
  private Replies() {}

  /** Returns it for a person: quoted, escaped, numbered and indented. */
  static List<String> lines(Reply reply, Terminal terminal) {
    if (reply instanceof Reply.Verbatim text) {
      return text.text().lines().map(Escapes::text).toList();
    }
    if (!isList(reply)) {
      return List.of(scalar(reply, terminal));
    }
    List<Reply> elements = reply.asList();
    if (elements.isEmpty()) {
      return List.of(terminal.paint(Style.DIM, "(empty)"));
    }
    int step = reply instanceof Reply.Pairs ? 2 : 1;
    int width = Integer.toString(elements.size() / step).length();
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < elements.size(); i += step) {
      List<String> item = new ArrayList<>(lines(elements.get(i), terminal));
      if (step == 2) {
        addValue(item, lines(elements.get(i + 1), terminal));
      }
      String number = Integer.toString(i / step + 1);
      String label = " ".repeat(width - number.length()) + number + ") ";
      for (int line = 0; line < item.size(); line++) {
        String margin = line == 0 ? terminal.paint(Style.DIM, label) : " ".repeat(label.length());
        lines.add(margin + item.get(line));
      }
    }
    return lines;
  }

  /** Returns its values in order, without their structure. A null is empty. */
  static Stream<byte[]> values(Reply reply) {
    return isList(reply) ? reply.asList().stream().flatMap(Replies::values) : Stream.of(raw(reply));
  }

  static JsonElement json(Reply reply) {
    if (reply instanceof Reply.Pairs && hasTextKeys(reply.asList())) {
      JsonObject object = new JsonObject();
      reply.asMap().forEach((key, value) -> object.add(key, json(value)));
      return object;
    }
    if (isList(reply)) {
      JsonArray array = new JsonArray();
      reply.asList().forEach(element -> array.add(json(element)));
      return array;
    }
    if (reply instanceof Reply.Failure error) {
      return Json.object("error", error.message());
    }
    if (reply instanceof Reply.Bool flag) {
      return new JsonPrimitive(flag.value());
    }
    if (isFiniteNumber(reply)) {
      return new JsonPrimitive(new BigDecimal(reply.asString()));
    }
    return reply.isNull() ? JsonNull.INSTANCE : Json.data(raw(reply));
  }

  private static void addValue(List<String> key, List<String> value) {
    String last = key.isEmpty() ? "" : key.remove(key.size() - 1);
    if (value.size() == 1) {
      key.add(last + " => " + value.get(0));
    } else {
      key.add(last + " =>");
      value.forEach(line -> key.add("  " + line));
    }
  }

  private static String scalar(Reply reply, Terminal terminal) {
    String text = Escapes.bytes(raw(reply));
    if (reply instanceof Reply.Bulk) {
      return '"' + text.replace("\"", "\\\"") + '"';
    }
    if (reply instanceof Reply.Failure) {
      return terminal.paint(Style.RED, "(error) " + text);
    }
    return reply.isNull() ? terminal.paint(Style.DIM, "(nil)") : text;
  }

  private static byte[] raw(Reply reply) {
    if (reply instanceof Reply.Failure error) {
      return error.message().getBytes(UTF_8);
    }
    return reply.isNull() ? new byte[0] : reply.asBytes();
  }

  private static boolean isFiniteNumber(Reply reply) {
    return reply instanceof Reply.Int
        || reply instanceof Reply.Big
        || (reply instanceof Reply.Real real && Double.isFinite(real.value()));
  }

  private static boolean hasTextKeys(List<Reply> keysAndValues) {
    for (int i = 0; i < keysAndValues.size(); i += 2) {
      if (!(json(keysAndValues.get(i)) instanceof JsonPrimitive key && key.isString())) {
        return false;
      }
    }
    return true;
  }

  private static boolean isList(Reply reply) {
    return reply instanceof Reply.Array
        || reply instanceof Reply.Members
        || reply instanceof Reply.Pairs
        || reply instanceof Reply.Push;
  }
}
