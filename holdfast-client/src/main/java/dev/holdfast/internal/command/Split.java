package dev.holdfast.internal.command;

import dev.holdfast.Reply;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How a command is cut up for a cluster, and how its replies are put together again. Pure. */
public record Split(Command<?> whole, List<Part> parts) {
  private static final Set<String> BY_KEY =
      Set.of("MGET", "MSET", "DEL", "UNLINK", "EXISTS", "TOUCH");
  private static final Set<String> READS = Set.of("MGET", "EXISTS", "TOUCH", "DBSIZE", "KEYS");
  private static final Set<String> EVERYWHERE = Set.of("DBSIZE", "KEYS", "FLUSHDB", "FLUSHALL");
  private static final Set<String> CONTAINERS = Set.of("SCRIPT", "FUNCTION", "CONFIG");
  private static final Set<String> SUBCOMMANDS_EVERYWHERE =
      Set.of(
          "SCRIPT LOAD",
          "SCRIPT FLUSH",
          "SCRIPT EXISTS",
          "FUNCTION LOAD",
          "FUNCTION DELETE",
          "FUNCTION FLUSH",
          "FUNCTION RESTORE",
          "CONFIG SET");

  /** The command for one slot, and where its keys stood among those of the whole. */
  public record Part(int slot, Command<Reply> command, List<Integer> positions) {}

  /** Returns null for a command that is not cut up; no parts if the shards are not known yet. */
  public static @Nullable Split of(Command<?> command, Supplier<List<Integer>> oneSlotOfEachShard) {
    String name = command.name();
    if (command.failure() != null) {
      return null;
    }
    if (BY_KEY.contains(name)) {
      return byKey(command, name.equals("MSET") ? 2 : 1);
    }
    if (EVERYWHERE.contains(name)
        || (CONTAINERS.contains(name)
            && SUBCOMMANDS_EVERYWHERE.contains(RawCommand.withSubcommand(command)))) {
      return new Split(
          command, oneSlotOfEachShard.get().stream().map(slot -> copy(command, slot)).toList());
    }
    return null;
  }

  public Reply merge(List<Reply> replies) {
    Reply first = replies.get(0);
    if (first instanceof Reply.Int) {
      return new Reply.Int(replies.stream().mapToLong(Reply::asLong).sum());
    }
    if (!(first instanceof Reply.Array)) {
      return first;
    }
    return new Reply.Array(
        switch (whole.name()) {
          case "MGET" -> inKeyOrder(replies);
          case "SCRIPT" -> knownEverywhere(replies);
          default -> replies.stream().flatMap(reply -> reply.asList().stream()).toList();
        });
  }

  private List<Reply> inKeyOrder(List<Reply> replies) {
    Reply[] values = new Reply[whole.count()];
    for (int i = 0; i < parts.size(); i++) {
      List<Integer> positions = parts.get(i).positions();
      for (int j = 0; j < positions.size(); j++) {
        values[positions.get(j)] = replies.get(i).asList().get(j);
      }
    }
    return List.copyOf(Arrays.asList(values));
  }

  private static List<Reply> knownEverywhere(List<Reply> replies) {
    return IntStream.range(0, replies.get(0).asList().size())
        .<Reply>mapToObj(
            i ->
                new Reply.Int(
                    replies.stream().allMatch(r -> r.asList().get(i).asLong() == 1) ? 1 : 0))
        .toList();
  }

  private static @Nullable Split byKey(Command<?> command, int stride) {
    if (command.count() <= stride || command.count() % stride != 0) {
      return null;
    }
    Map<Integer, Part> parts = new LinkedHashMap<>();
    for (int i = 0; i < command.count(); i += stride) {
      byte[] key = command.bytes(i);
      Part part =
          parts.computeIfAbsent(
              Slots.of(key), slot -> new Part(slot, like(command), new ArrayList<>()));
      part.positions().add(i);
      part.command().key(key);
      if (stride == 2) {
        part.command().copy(command, i + 1);
      }
    }
    return parts.size() == 1 ? null : new Split(command, List.copyOf(parts.values()));
  }

  private static Part copy(Command<?> command, int slot) {
    Command<Reply> copy = like(command);
    for (int i = 0; i < command.count(); i++) {
      copy.copy(command, i);
    }
    return new Part(slot, copy, List.of());
  }

  private static Command<Reply> like(Command<?> command) {
    boolean write = command.isWrite() && !READS.contains(command.name());
    return write ? Command.write(command.name()) : Command.read(command.name());
  }
}
