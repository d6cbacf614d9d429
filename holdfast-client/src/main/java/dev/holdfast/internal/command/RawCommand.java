package dev.holdfast.internal.command;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Reply;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Builds the command of a {@code call}, with the traits that no server will tell. */
public final class RawCommand {
  private static final Set<String> SCRIPTS =
      Set.of("EVAL", "EVALSHA", "FCALL", "EVAL_RO", "EVALSHA_RO", "FCALL_RO");

  /** What would corrupt a shared connection, and the right way to do it. */
  private static final Map<String, String> FORBIDDEN = new HashMap<>();

  static {
    forbid("Name the database in the URI", "SELECT");
    forbid("Use transaction()", "MULTI", "EXEC", "DISCARD");
    forbid("Use watch()", "WATCH", "UNWATCH");
    forbid(
        "Use subscribe(), psubscribe() or ssubscribe()", "SUBSCRIBE", "PSUBSCRIBE", "SSUBSCRIBE");
    forbid("Close the Subscription", "UNSUBSCRIBE", "PUNSUBSCRIBE", "SUNSUBSCRIBE");
    forbid("Give the credentials and the protocol to the builder", "AUTH", "HELLO");
    forbid("Use disconnect() or close()", "QUIT", "RESET");
    forbid("Use withDurability()", "WAIT", "WAITAOF");
    forbid(
        "Use primary() or replica(), which route by themselves", "READONLY", "READWRITE", "ASKING");
    forbid("Use redis-cli", "MONITOR", "SYNC", "PSYNC", "REPLCONF", "SCRIPT DEBUG");
    forbid("Use pipeline() or async() to send without waiting", "CLIENT REPLY");
    forbid("Holdfast has no client-side cache", "CLIENT TRACKING", "CLIENT CACHING");
  }

  private RawCommand() {}

  public static Command<Reply> of(String name, Object... arguments) {
    Command<Reply> command = Command.untyped(checked(name));
    for (Object argument : arguments) {
      Untyped.add(command, argument);
    }
    String advice = FORBIDDEN.get(command.name());
    if (advice == null && (command.name().equals("CLIENT") || command.name().equals("SCRIPT"))) {
      advice = FORBIDDEN.get(withSubcommand(command));
    }
    if (advice != null) {
      String why = "it would corrupt a connection that other calls share. " + advice;
      return command.refused(Refusals.of(command, why));
    }
    if (SCRIPTS.contains(command.name())) {
      markScript(command);
    } else if (Harmless.contains(command)) {
      command.learn(false);
    }
    markBlocking(command);
    return command;
  }

  /** Returns the name and the first argument, in upper case and with a space between them. */
  public static String withSubcommand(Command<?> command) {
    String first = command.count() == 0 ? "" : command.text(0).toUpperCase(Locale.ROOT);
    return command.name() + " " + first;
  }

  private static String checked(String name) {
    requireNonNull(name, "The command is null.");
    if (name.isEmpty() || !name.chars().allMatch(c -> c > ' ' && c < 0x7F)) {
      throw new IllegalArgumentException(
          "A command's name is one word in ASCII. Pass each argument by itself, as in"
              + " call(\"CONFIG\", \"GET\", \"maxmemory\").");
    }
    return name.toUpperCase(Locale.ROOT);
  }

  private static void markScript(Command<?> command) {
    command.script().learn(!command.name().endsWith("_RO"));
    double keys = number(command, 1);
    for (int i = 2; i < command.count() && i < 2 + keys; i++) {
      command.markKey(i);
    }
  }

  private static void markBlocking(Command<?> command) {
    double millis =
        switch (command.name()) {
          case "BLPOP", "BRPOP", "BLMOVE", "BRPOPLPUSH", "BZPOPMIN", "BZPOPMAX" ->
              number(command, command.count() - 1) * 1000;
          case "BLMPOP", "BZMPOP" -> number(command, 0) * 1000;
          case "XREAD", "XREADGROUP" -> streamBlockMillis(command);
          default -> -1;
        };
    if (millis >= 0) {
      command.blocking((long) Math.ceil(millis));
    }
  }

  private static double streamBlockMillis(Command<?> command) {
    for (int i = 0; i < command.count() && !command.text(i).equalsIgnoreCase("STREAMS"); i++) {
      if (command.text(i).equalsIgnoreCase("GROUP")) {
        i += 2;
      } else if (command.text(i).equalsIgnoreCase("BLOCK")) {
        return number(command, i + 1);
      }
    }
    return -1;
  }

  /** Returns an argument as a number, or -1: the server then says what is wrong with it. */
  private static double number(Command<?> command, int index) {
    try {
      return index >= 0 && index < command.count() ? Double.parseDouble(command.text(index)) : -1;
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  private static void forbid(String advice, String... names) {
    for (String name : names) {
      FORBIDDEN.put(name, advice);
    }
  }
}
