package dev.holdfast.internal.dispatch;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Traits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Learns the traits of untyped commands from the server, and remembers them. */
final class Lookups {
  private static final int MAX_NAMES = 4096;
  private static final String DESCRIPTION = "the server to describe the command";
  private static final Reply NOTHING = new Reply.Array(List.of());

  /** The server will not say, and so there is nothing to wait for. */
  private static final Set<String> WITHHELD = Set.of("ERR", "NOPERM");

  private final boolean needsAllKeys;
  private final Map<String, Traits> known = new ConcurrentHashMap<>();

  /** Owned by the loop. */
  private final Map<String, Prerequisite> asking = new HashMap<>();

  Lookups(boolean needsAllKeys) {
    this.needsAllKeys = needsAllKeys;
  }

  /** Teaches the call's commands what is known. Returns whether that is all. For any thread. */
  boolean recall(Call<?> call) {
    boolean all = !(call instanceof Deferred.Placeholder);
    for (Command<?> command : call.commands()) {
      Traits traits = command.isUnlearned() ? traits(command) : null;
      if (traits != null && !(needsAllKeys && traits.hasMovableKeys())) {
        traits.teach(command, call.options.timeoutMillis());
      }
      all &= !command.isUnlearned();
    }
    return all;
  }

  /** Returns the question that the call must wait for, or null if it has none left. */
  @Nullable Prerequisite awaitedBy(Call<?> call) {
    if (call instanceof Deferred.Placeholder placeholder) {
      return placeholder.awaited();
    }
    if (!call.isUnlearned() || recall(call)) {
      return null;
    }
    Command<?> command =
        call.commands().stream().filter(Command::isUnlearned).findFirst().orElseThrow();
    Traits traits = traits(command);
    return traits == null ? askTraits(call, command.name()) : askKeys(call, command, traits);
  }

  private @Nullable Traits traits(Command<?> command) {
    Traits traits = known.get(command.name());
    return traits == null ? null : traits.of(command);
  }

  private Prerequisite askTraits(Call<?> call, String name) {
    Prerequisite question = asking.get(name);
    if (question == null || question.isOver()) {
      asking.values().removeIf(Prerequisite::isOver);
      question =
          ask(
              DESCRIPTION,
              call,
              Command.read("COMMAND").arg("INFO").arg(name),
              reply -> {
                if (known.size() >= MAX_NAMES) {
                  known.clear();
                }
                known.put(name, Traits.parse(reply));
              });
      asking.put(name, question);
    }
    return question;
  }

  private static Prerequisite askKeys(Call<?> call, Command<?> command, Traits traits) {
    Command<Reply> question = Command.read("COMMAND").arg("GETKEYS").arg(command.name());
    for (int i = 0; i < command.count(); i++) {
      question.copy(command, i);
    }
    return ask(
        DESCRIPTION,
        call,
        question,
        keys -> {
          Traits.markKeys(command, keys);
          traits.teach(command, call.options.timeoutMillis());
        });
  }

  /** A question that the server refuses has an empty answer. */
  static Prerequisite ask(
      String what, Call<?> call, Command<Reply> question, Consumer<Reply> answer) {
    return new Prerequisite(
        what,
        call,
        new Call<>(call.dispatcher, question, call.options.forErrand()),
        answer,
        fault -> {
          // A permanent fault comes from the handshake, and says nothing of the question.
          if (fault.permanent() || !WITHHELD.contains(fault.code())) {
            return fault;
          }
          answer.accept(NOTHING);
          return null;
        });
  }
}
