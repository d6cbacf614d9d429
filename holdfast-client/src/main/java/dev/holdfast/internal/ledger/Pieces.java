package dev.holdfast.internal.ledger;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Codec;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.LongBinaryOperator;
import java.util.regex.Pattern;

/**
 * Cuts up a command with more arguments than Lua can pass in one call. Only commands are cut whose
 * pieces, run in a row, all fail or together equal the whole.
 */
final class Pieces {
  static final int MAX_ARGUMENTS = 7_000;

  private static final int PER_PIECE = 6_000;
  private static final Set<String> ZADD_FLAGS = Set.of("NX", "XX", "GT", "LT", "CH");
  private static final Pattern SCORE =
      Pattern.compile("[+-]?(inf|\\d{1,40}(\\.\\d{1,40})?([eE][+-]?(\\d{1,2}|[01]\\d\\d))?)");
  private static final Pattern STREAM_ID = Pattern.compile("\\d{1,19}(-\\d{1,19})?");

  /** Each piece repeats {@code fixed} arguments, and takes whole groups of the rest. */
  private record Shape(int fixed, int group, LongBinaryOperator merge) {}

  private static final Map<String, Shape> SHAPES = new HashMap<>();

  static {
    LongBinaryOperator last = (earlier, later) -> later;
    define(new Shape(1, 1, last), "RPUSH", "LPUSH", "RPUSHX", "LPUSHX");
    define(new Shape(1, 1, Long::sum), "SADD", "SREM", "HDEL", "ZREM", "XDEL");
    define(new Shape(2, 1, Long::sum), "XACK");
    define(new Shape(1, 1, Long::max), "PFADD");
    define(new Shape(0, 1, Long::sum), "DEL", "UNLINK");
    define(new Shape(1, 2, Long::sum), "HSET", "ZADD");
    define(new Shape(1, 2, last), "HMSET");
    define(new Shape(0, 2, last), "MSET");
  }

  private Pieces() {}

  static boolean canCut(Command<?> command) {
    Shape shape = SHAPES.get(command.name());
    if (shape == null) {
      return false;
    }
    int fixed = fixed(command, shape);
    // The server checks these before it changes anything, which it cannot do across pieces.
    Pattern checked =
        switch (command.name()) {
          case "ZADD" -> SCORE;
          case "XDEL", "XACK" -> STREAM_ID;
          default -> null;
        };
    for (int i = fixed; checked != null && i < command.count(); i += shape.group()) {
      if (!checked.matcher(command.text(i)).matches()) {
        return false;
      }
    }
    return (command.count() - fixed) % shape.group() == 0;
  }

  static List<Command<?>> cut(Command<?> command) {
    int fixed = fixed(command, requireNonNull(SHAPES.get(command.name())));
    List<Command<?>> pieces = new ArrayList<>();
    for (int from = fixed; from < command.count(); from += PER_PIECE) {
      Command<?> piece = Command.write(command.name());
      copy(command, 0, fixed, piece);
      copy(command, from, Math.min(command.count(), from + PER_PIECE), piece);
      pieces.add(piece);
    }
    return pieces;
  }

  static Reply merge(Command<?> command, List<Reply> replies) {
    Reply first = replies.get(0);
    if (replies.size() == 1 || !(first instanceof Reply.Int)) {
      return first;
    }
    LongBinaryOperator merge = requireNonNull(SHAPES.get(command.name())).merge();
    return new Reply.Int(replies.stream().mapToLong(Reply::asLong).reduce(merge).orElseThrow());
  }

  private static int fixed(Command<?> command, Shape shape) {
    int fixed = shape.fixed();
    while (command.name().equals("ZADD")
        && fixed <= ZADD_FLAGS.size()
        && ZADD_FLAGS.contains(command.text(fixed).toUpperCase(Locale.ROOT))) {
      fixed++;
    }
    return fixed;
  }

  private static void copy(Command<?> command, int from, int to, Command<?> piece) {
    for (int i = from; i < to; i++) {
      if (command.isKey(i)) {
        piece.key(Codec.BYTES, command.bytes(i));
      } else {
        piece.copy(command, i);
      }
    }
  }

  private static void define(Shape shape, String... names) {
    for (String name : names) {
      SHAPES.put(name, shape);
    }
  }
}
