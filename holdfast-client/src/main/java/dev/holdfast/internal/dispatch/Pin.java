package dev.holdfast.internal.dispatch;

import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Runner;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.topology.Topology;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps the pages of a scan on the server process that gave the first. Owned by the loop. */
final class Pin {
  private @Nullable Node node;
  private int incarnation;

  static List<Runner> runners(Dispatcher dispatcher, Command<?> first, CallOptions options) {
    List<Integer> slots = List.of(Topology.ANY_SLOT);
    if (first.nextKey(0) < 0) {
      if (dispatcher.topology.oneSlotOfEachShard().isEmpty()) {
        dispatcher.run(Command.read("PING"), options);
      }
      slots = dispatcher.topology.oneSlotOfEachShard();
    }
    return slots.stream()
        .map(slot -> runner(dispatcher, options.withPin(new Pin()), slot))
        .toList();
  }

  private static Runner runner(Dispatcher dispatcher, CallOptions options, int slot) {
    return new Runner() {
      @Override
      public <T extends @Nullable Object> T run(Command<T> command) {
        Call<T> call = new Call<>(dispatcher, command, options);
        call.slot = (short) slot;
        return dispatcher.await(call, command);
      }
    };
  }

  /** Returns the node for the call, or null after ending it. */
  @Nullable Node node(Node routed, Call<?> call) {
    if (node == null) {
      return routed;
    }
    // A replica that is merely no longer the favourite still knows the cursor.
    boolean stays =
        node.end() == null
            && (node == routed || (call.options.replica() && call.detour().redirects == 0));
    if (!stays) {
      call.abort(replaced(node));
    }
    return stays ? node : null;
  }

  /** Notes who answered. Returns false after ending the call, if that was another process. */
  boolean confirm(Node answered, Call<?> call) {
    if (node == null) {
      node = answered;
      incarnation = answered.incarnation();
    } else if (node != answered || incarnation != answered.incarnation()) {
      call.abort(replaced(node));
      return false;
    }
    return true;
  }

  private static Fault replaced(Node node) {
    return Fault.of(
        Kind.NODE_REPLACED,
        node.address() + " restarted or was replaced in the middle of the scan. Start it again");
  }
}
