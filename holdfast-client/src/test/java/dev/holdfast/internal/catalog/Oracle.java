package dev.holdfast.internal.catalog;

import dev.holdfast.LaterCommands;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Harmless;
import dev.holdfast.testkit.ErrorReplyException;
import dev.holdfast.testkit.RawConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** What a live server says about commands. */
final class Oracle {
  private static final List<String> DATA_CATEGORIES =
      List.of(
          "keyspace",
          "string",
          "list",
          "hash",
          "set",
          "sortedset",
          "stream",
          "bitmap",
          "hyperloglog",
          "geo",
          "scripting");

  private final RawConnection server;

  /** What the client must know of a command to route it and to retry it safely. */
  record Traits(boolean write, boolean blocking, List<String> sortedKeys) {
    static Traits claimedBy(Command<?> command) {
      List<String> keys = new ArrayList<>();
      for (int i = command.nextKey(0); i >= 0; i = command.nextKey(i + 1)) {
        keys.add(command.text(i));
      }
      return new Traits(command.isWrite(), command.isBlocking(), keys.stream().sorted().toList());
    }
  }

  Oracle(RawConnection server) {
    this.server = server;
  }

  boolean knows(Command<?> command) {
    return info(command) != null;
  }

  Traits traits(Command<?> command) {
    boolean read = flags(command).contains("readonly") || Harmless.contains(command);
    // XREAD and XREADGROUP are in the category whether or not they are told to block.
    boolean asked =
        !command.name().startsWith("XREAD")
            || IntStream.range(0, command.count())
                .mapToObj(command::text)
                .anyMatch("BLOCK"::equals);
    boolean blocking = asked && ((List<?>) info(command).get(6)).contains("@blocking");
    return new Traits(!read, blocking, keys(command));
  }

  List<String> flags(Command<?> command) {
    return texts(info(command).get(2));
  }

  /** Returns names such as {@code get}, and from Redis 7.0 on also such as {@code xinfo|stream}. */
  Set<String> dataCommands() {
    Set<String> names = new TreeSet<>();
    DATA_CATEGORIES.forEach(category -> names.addAll(texts(server.call("ACL", "CAT", category))));
    names.removeAll(LaterCommands.NAMES);
    return names;
  }

  private List<String> keys(Command<?> command) {
    if (command.name().equals("SPUBLISH")) {
      // A shard channel is routed as a key, but GETKEYS leaves it out.
      return List.of(command.text(((Long) info(command).get(3)).intValue() - 1));
    }
    List<Object> question = new ArrayList<>(List.of("COMMAND", "GETKEYS", command.name()));
    IntStream.range(0, command.count()).forEach(i -> question.add(command.bytes(i)));
    try {
      return texts(server.call(question.toArray())).stream().sorted().toList();
    } catch (ErrorReplyException keyless) {
      return List.of();
    }
  }

  private List<?> info(Command<?> command) {
    List<?> subcommand = command.count() == 0 ? null : info(command.name() + "|" + command.text(0));
    return subcommand != null ? subcommand : info(command.name());
  }

  private List<?> info(String name) {
    return (List<?>) ((List<?>) server.call("COMMAND", "INFO", name)).get(0);
  }

  private static List<String> texts(Object reply) {
    return ((List<?>) reply).stream().map(String.class::cast).toList();
  }
}
