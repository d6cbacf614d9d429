package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.ServerErrorException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoders;
import dev.holdfast.internal.command.Runner;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.topology.Shard;
import dev.holdfast.internal.topology.Topology;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fetches the pages of a scan from one shard, under a {@link Pin}. For one thread at a time. */
final class Pager implements Runner {
  private final Dispatcher dispatcher;
  private final CallOptions options;
  private final int slot;
  private final Shard shard;

  /** The connection on which the server last gave its {@link #runId}. */
  private @Nullable Conduit identified;

  private String runId = "";

  private Pager(Dispatcher dispatcher, CallOptions options, int slot) {
    this.dispatcher = dispatcher;
    this.options = options.withPin(new Pin());
    this.slot = slot;
    this.shard = dispatcher.topology.shard(slot);
  }

  /** Returns one for the key of {@code first}; if it has none, one for each shard. */
  static List<Runner> all(Dispatcher dispatcher, Command<?> first, CallOptions options) {
    List<Integer> slots = List.of(Topology.ANY_SLOT);
    if (first.nextKey(0) < 0) {
      if (dispatcher.topology.oneSlotOfEachShard().isEmpty()) {
        dispatcher.run(Command.read("PING"), options);
      }
      slots = dispatcher.topology.oneSlotOfEachShard();
    }
    return slots.stream().<Runner>map(slot -> new Pager(dispatcher, options, slot)).toList();
  }

  @Override
  public <T extends @Nullable Object> T run(Command<T> command) {
    Call<T> call = new Call<>(dispatcher, command, options);
    call.slot = (short) currentSlot();
    T page = dispatcher.await(call, command);
    Conduit via = requireNonNull(call.conduit);
    // A cluster says when a node is replaced. Elsewhere an address may quietly lead to another.
    if (via != identified
        && !dispatcher.topology.isSharded()
        && (identified != null || hasMore(call))) {
      identify(via, command.name());
    }
    return page;
  }

  /**
   * Returns a slot that leads to the shard, which a resharding may have taken the first from. After
   * a failover none does, and the first leads to its successor.
   */
  private int currentSlot() {
    Topology topology = dispatcher.topology;
    if (slot == Topology.ANY_SLOT || topology.shard(slot) == shard) {
      return slot;
    }
    return topology.oneSlotOfEachShard().stream()
        .filter(other -> topology.shard(other) == shard)
        .findFirst()
        .orElse(slot);
  }

  private void identify(Conduit via, String command) {
    String id = askRunId();
    if (!id.isEmpty() && !runId.isEmpty() && !id.equals(runId)) {
      Fault fault = Pin.replaced(via.node);
      throw fault.toException(command + " failed: " + fault.detail() + ".", Outcome.NOT_APPLIED);
    }
    identified = via;
    runId = id.isEmpty() ? runId : id;
  }

  /** Returns nothing where {@code INFO} is forbidden. The pin alone must then notice. */
  private String askRunId() {
    try {
      String info = Decoders.text(dispatcher.run(Command.read("INFO").arg("server"), options));
      return info.lines().filter(line -> line.startsWith("run_id:")).findFirst().orElse("");
    } catch (ServerErrorException e) {
      return "";
    }
  }

  /** A call that was awaited holds its raw reply, which starts with the cursor. */
  private static boolean hasMore(Call<?> call) {
    return !((Reply) requireNonNull(call.join())).asList().get(0).asString().equals("0");
  }
}
