package dev.holdfast.internal.ledger;

import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Refusals;
import dev.holdfast.internal.ledger.Step.Kind;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides how a command can run inside the guard script with the result that it has outside. */
public final class Guardable {
  private static final Set<String> COUNTERS = Set.of("INCR", "INCRBY", "DECR", "DECRBY", "HINCRBY");
  private static final Set<String> WIPE_LEDGER = Set.of("FLUSHALL", "FLUSHDB", "SWAPDB");
  private static final Set<String> NOT_IN_SCRIPTS =
      Set.of(
          ("ACL BGREWRITEAOF BGSAVE CLIENT CLUSTER CONFIG DEBUG FAILOVER FCALL FCALL_RO FUNCTION"
                  + " LATENCY MIGRATE MODULE REPLICAOF ROLE SAVE SCRIPT SHUTDOWN SLAVEOF SLOWLOG")
              .split(" "));

  /** Reads with one key and a small reply that has the same shape in RESP2 and RESP3. */
  private static final Set<String> RIDERS =
      Set.of("GET HGET EXISTS STRLEN LLEN LINDEX SCARD ZCARD HLEN HEXISTS SISMEMBER".split(" "));

  private static final Pattern WIDE_FIELD = Pattern.compile("(?i)[iu](5[4-9]|6[0-4])");

  private Guardable() {}

  /** Returns the steps that run {@code command}, or throws its refusal. */
  static List<Step> steps(Command<?> command) {
    String why = obstacle(command);
    if (why != null) {
      throw Refusals.of(
          command,
          "Delivery.EXACTLY_ONCE cannot guard it, because "
              + why
              + ". Send it through a view with another Delivery");
    }
    if (command.isScript()) {
      return List.of(new Step(Kind.SCRIPT, command));
    }
    Kind kind = kind(command);
    if (command.count() <= Pieces.MAX_ARGUMENTS) {
      return List.of(new Step(kind, command));
    }
    return Pieces.cut(command).stream().map(piece -> new Step(kind, piece)).toList();
  }

  /** Returns a step for a read that may travel between guarded writes, or null. */
  public static @Nullable Step rider(Command<?> command) {
    boolean fits = command.count() <= 2 && RIDERS.contains(command.name());
    return fits ? new Step(Kind.READ, command) : null;
  }

  static String source(Command<?> script) {
    String source = script.source();
    return source == null ? script.text(0) : source;
  }

  static boolean isCounter(Command<?> command) {
    return COUNTERS.contains(command.name());
  }

  private static Kind kind(Command<?> command) {
    if (!command.isWrite()) {
      return Kind.READ;
    }
    if (command.name().endsWith("PUBLISH")) {
      return Kind.PUBLISH;
    }
    return isCounter(command) ? Kind.COUNTER : Kind.WRITE;
  }

  private static @Nullable String obstacle(Command<?> command) {
    if (command.isBlocking()) {
      return "a script cannot block";
    }
    if (WIPE_LEDGER.contains(command.name())) {
      return "it would remove the ledger";
    }
    if (NOT_IN_SCRIPTS.contains(command.name())) {
      return "it cannot run inside a script";
    }
    if (command.isScript()) {
      return scriptObstacle(command);
    }
    if (command.name().startsWith("BITFIELD") && hasWideField(command)) {
      return "a script would round a field of more than 53 bits";
    }
    if (command.count() > Pieces.MAX_ARGUMENTS && !Pieces.canCut(command)) {
      return "a script cannot pass it more than " + Pieces.MAX_ARGUMENTS + " arguments";
    }
    return null;
  }

  private static @Nullable String scriptObstacle(Command<?> script) {
    if (script.source() == null && script.name().startsWith("EVALSHA")) {
      return "only its hash is known; use a Script";
    }
    if (!script.isWrite()) {
      return "the guard could not keep it from writing";
    }
    int keys = 0;
    for (int i = script.nextKey(0); i >= 0; i = script.nextKey(i + 1)) {
      keys++;
    }
    if (script.count() < 2 || !script.text(1).equals(Integer.toString(keys))) {
      return "its number of keys is missing or wrong";
    }
    String source = source(script);
    if (source.startsWith("#!")) {
      return "the flags of its first line would not apply";
    }
    boolean changesMode = source.contains("setresp") || source.contains("set_repl");
    return changesMode ? "redis.setresp and redis.set_repl would change the guard too" : null;
  }

  private static boolean hasWideField(Command<?> command) {
    for (int i = 1; i < command.count(); i++) {
      if (WIDE_FIELD.matcher(command.text(i)).matches()) {
        return true;
      }
    }
    return false;
  }
}
