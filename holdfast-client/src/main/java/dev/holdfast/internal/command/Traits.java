package dev.holdfast.internal.command;

import dev.holdfast.Reply;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What {@code COMMAND INFO} says of a command. Positions count the name as 0, as Redis does. */
public record Traits(
    Set<String> flags, int firstKey, int lastKey, int step, Map<String, Traits> subcommands) {

  /** A write, whose first argument is the best guess at a key. */
  public static final Traits UNKNOWN = new Traits(Set.of(), 1, 1, 1, Map.of());

  private static final int SUBCOMMANDS = 9;

  /** Commands whose arguments {@link RawCommand} reads to see whether they block. */
  private static final Set<String> SOMETIMES_BLOCKING = Set.of("XREAD", "XREADGROUP");

  /** Reads the reply to {@code COMMAND INFO} with one name. */
  public static Traits parse(Reply reply) {
    try {
      return entry(reply.asList().get(0).asList());
    } catch (IllegalStateException | IndexOutOfBoundsException e) {
      return UNKNOWN;
    }
  }

  /** Marks the keys that {@code COMMAND GETKEYS} named, each at its first place. */
  public static void markKeys(Command<?> command, Reply keys) {
    int from = 0;
    for (Reply key : keys instanceof Reply.Array ? keys.asList() : List.<Reply>of()) {
      for (int tried = 0; tried < command.count(); tried++, from = (from + 1) % command.count()) {
        if (Arrays.equals(command.bytes(from), key.asBytes())) {
          command.markKey(from);
          break;
        }
      }
    }
  }

  public Traits of(Command<?> command) {
    return subcommands.isEmpty()
        ? this
        : subcommands.getOrDefault(RawCommand.withSubcommand(command), this);
  }

  /** Returns whether only {@code COMMAND GETKEYS} can find all of the keys. */
  public boolean hasMovableKeys() {
    return flags.contains("movablekeys");
  }

  /**
   * Gives {@code command} these traits.
   *
   * @param blockMillis what to allow a blocking command whose own block time cannot be read
   */
  public void teach(Command<?> command, long blockMillis) {
    int last = Math.min(command.count(), lastKey < 0 ? command.count() + 1 + lastKey : lastKey);
    for (int position = firstKey; firstKey > 0 && position <= last; position += Math.max(1, step)) {
      command.markKey(position - 1);
    }
    if (flags.contains("blocking")
        && !command.isBlocking()
        && !SOMETIMES_BLOCKING.contains(command.name())) {
      command.blocking(blockMillis);
    }
    command.learn(!flags.contains("readonly"));
  }

  private static Traits entry(List<Reply> fields) {
    Map<String, Traits> subcommands = new HashMap<>();
    if (fields.size() > SUBCOMMANDS) {
      for (Reply subcommand : fields.get(SUBCOMMANDS).asList()) {
        String name = subcommand.asList().get(0).asString().replace('|', ' ');
        subcommands.put(name.toUpperCase(Locale.ROOT), entry(subcommand.asList()));
      }
    }
    return new Traits(
        fields.get(2).asList().stream().map(Reply::asString).collect(Collectors.toSet()),
        (int) fields.get(3).asLong(),
        (int) fields.get(4).asLong(),
        (int) fields.get(5).asLong(),
        subcommands);
  }
}
