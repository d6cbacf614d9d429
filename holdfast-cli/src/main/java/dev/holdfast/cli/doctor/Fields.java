package dev.holdfast.cli.doctor;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Decoders;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Names and values from a server, such as those of {@code INFO}.
 *
 * @param refusal why some or all of them are missing, if the server would not say
 */
record Fields(Map<String, String> values, @Nullable String refusal) {
  static final Fields NONE = new Fields(Map.of(), null);

  static Fields refused(String why) {
    return new Fields(Map.of(), why);
  }

  /** Reads the lines of {@code INFO}, or of {@code CLUSTER INFO}. */
  static Fields ofLines(String command, Reply reply) {
    return reply instanceof Reply.Failure error
        ? refused(refusal(command, error))
        : split(Decoders.text(reply).lines(), ":");
  }

  static Fields ofMap(String command, Reply reply) {
    if (reply instanceof Reply.Failure error) {
      return refused(refusal(command, error));
    }
    Map<String, String> values = new LinkedHashMap<>();
    reply
        .asMap()
        .forEach((name, value) -> values.put(name, value.isNull() ? "" : Decoders.text(value)));
    return new Fields(values, null);
  }

  static String refusal(String command, Reply.Failure error) {
    if (error.code().equals("NOPERM")) {
      return "this user may not run " + command;
    }
    return error.message().startsWith("ERR unknown")
        ? "the server has no " + command
        : command + " was answered with " + error.message();
  }

  /** Returns the values that are lists themselves, as in {@code slave0:ip=a,port=1}. */
  List<Fields> nested(String namePattern) {
    return values.entrySet().stream()
        .filter(field -> field.getKey().matches(namePattern))
        .map(field -> split(Stream.of(field.getValue().split(",", -1)), "="))
        .toList();
  }

  Fields plus(Fields more) {
    Map<String, String> all = new LinkedHashMap<>(values);
    all.putAll(more.values);
    return new Fields(all, refusal == null ? more.refusal : refusal);
  }

  boolean has(String name) {
    return values.containsKey(name);
  }

  /** Returns a value, or the empty string. */
  String text(String name) {
    return values.getOrDefault(name, "");
  }

  boolean is(String name, String value) {
    return has(name) && text(name).equals(value);
  }

  /** Returns a number, or -1 if there is none. */
  long number(String name) {
    return text(name).matches("\\d{1,18}") ? Long.parseLong(text(name)) : -1;
  }

  /** Returns whether the list of {@code flags} has any of these. */
  boolean flagged(String... any) {
    return Stream.of(text("flags").split(",", -1)).anyMatch(List.of(any)::contains);
  }

  /** Returns the address in two fields, or null if they hold none that could be dialled. */
  @Nullable Address address(String host, String port) {
    boolean valid = !text(host).isBlank() && number(port) > 0 && number(port) <= 65_535;
    return valid ? Address.of(text(host), (int) number(port)) : null;
  }

  @Nullable Address address() {
    return address("ip", "port");
  }

  private static Fields split(Stream<String> entries, String separator) {
    Map<String, String> values = new LinkedHashMap<>();
    entries
        .map(entry -> entry.split(separator, 2))
        .filter(parts -> parts.length == 2)
        .forEach(parts -> values.put(parts[0], parts[1]));
    return new Fields(values, null);
  }
}
