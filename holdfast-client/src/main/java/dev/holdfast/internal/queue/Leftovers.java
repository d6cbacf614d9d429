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
    byte[] source = queue.keys.leftovers;
    byte[] list = queue.keys.list;
    caller.call(
        Command.read("LINDEX").key(source).arg(0),
        newest -> {
          if (newest.isNull()) {
            adopted = true;
          } else if (!queue.engine.isSharded() || Slots.of(source) == Slots.of(list)) {
            caller.call(queue.commands.adoptLeftovers(), moved -> {});
          } else {
            // Nothing moves between slots atomically. A copy first can repeat it, but not lose it.
            byte[] message = newest.asBytes();
            Command<Reply> remove = Command.write("LREM").key(source).arg(1).arg(message);
            caller.call(
                Command.write("RPUSH").key(list).arg(message),
                length -> caller.call(remove, removed -> {}));
          }
        });
  }
}
