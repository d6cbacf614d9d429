package dev.holdfast.internal.command;

import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The commands that change nothing, although the server does not flag them {@code readonly}. */
public final class Harmless {
  private static final Set<String> COMMANDS =
      Set.of("COMMAND", "ECHO", "INFO", "LASTSAVE", "PING", "PUBSUB", "ROLE", "TIME");

  private static final Map<String, Set<String>> SUBCOMMANDS =
      Map.of(
          "ACL", Set.of("CAT", "GETUSER", "LIST", "USERS", "WHOAMI"),
          "CLIENT", Set.of("GETNAME", "ID", "INFO", "LIST"),
          "CLUSTER",
              Set.of(
                  "COUNTKEYSINSLOT",
                  "GETKEYSINSLOT",
                  "INFO",
                  "KEYSLOT",
                  "MYID",
                  "NODES",
                  "SHARDS",
                  "SLOTS"),
          "CONFIG", Set.of("GET"),
          "FUNCTION", Set.of("DUMP", "LIST", "STATS"),
          "LATENCY", Set.of("DOCTOR", "HISTOGRAM", "HISTORY", "LATEST"),
          "MEMORY", Set.of("DOCTOR", "STATS"),
          "MODULE", Set.of("LIST"),
          "SCRIPT", Set.of("EXISTS"),
          "SLOWLOG", Set.of("GET", "LEN"));

  private Harmless() {}

  /** Returns whether {@code command} is one. Its subcommand may be in any letter case. */
  public static boolean contains(Command<?> command) {
    Set<String> subcommands = SUBCOMMANDS.get(command.name());
    if (subcommands == null) {
      return COMMANDS.contains(command.name());
    }
    return command.count() > 0 && subcommands.contains(command.text(0).toUpperCase(Locale.ROOT));
  }
}
