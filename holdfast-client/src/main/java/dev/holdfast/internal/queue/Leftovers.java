package dev.holdfast.internal.queue;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Slots;
import java.util.function.Consumer;

/** Moves what twiceredis left in its processing list to the head of the queue. */
final class Leftovers {
  /** Makes a call. If it fails, {@code next} is not run, and the step is made again later. */
  interface Caller {
    void call(Command<Reply> command, Consumer<Reply> next);
  }

  private final WorkQueue queue;
  private volatile boolean adopted;

  Leftovers(WorkQueue queue) {
    this.queue = queue;
  }

  boolean areAdopted() {
    return adopted;
  }

  /** Moves some, or finds that there are no more. */
  void step(Caller caller) {
    QueueKeys keys = queue.keys;
    caller.call(
        Command.read("TYPE").key(keys.leftovers),
        type -> {
          // A key of another type was never twiceredis's, and is none of the listener's business.
          if (!type.asString().equals("list")) {
            adopted = true;
          } else if (!queue.engine.topology().isSharded()
              || Slots.of(keys.leftovers) == Slots.of(keys.list)) {
            caller.call(queue.commands.adoptLeftovers(), QueueCommands::accepted);
          } else {
            caller.call(
                Command.read("LINDEX").key(keys.leftovers).arg(0), newest -> carry(newest, caller));
          }
        });
  }

  /**
   * Nothing moves between slots atomically. To copy first can repeat a message, but not lose it.
   */
  private void carry(Reply newest, Caller caller) {
    if (!newest.isNull()) {
      byte[] message = newest.asBytes();
      Command<Reply> copy = Command.write("RPUSH").key(queue.keys.list).arg(message);
      Command<Reply> remove = Command.write("LREM").key(queue.keys.leftovers).arg(1).arg(message);
      caller.call(copy, length -> caller.call(remove, removed -> {}));
    }
  }
}
