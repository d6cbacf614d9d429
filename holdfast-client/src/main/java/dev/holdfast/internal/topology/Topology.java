package dev.holdfast.internal.topology;

import dev.holdfast.Reply;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Node;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The servers as the client knows them. Owned by the loop, but where a method says otherwise. */
public interface Topology {
  /** Where a command goes that has no key, or whose deployment has no slots. */
  int ANY_SLOT = -1;

  /** The slot that a redirect names; and for an {@code ASK}, the shard to try just once. */
  record Redirect(int slot, @Nullable Shard ask) {}

  /**
   * Starts to follow the servers.
   *
   * @param news runs when a waiting call may now fare better: a new primary, or the end of a hold
   */
  void start(Runnable news);

  /** Tries once to reach the servers, and tells {@code done} the fault, or null. */
  default void connect(Consumer<@Nullable Fault> done) {
    shard(ANY_SLOT)
        .primary()
        .ping(
            fault -> {
              if (fault != null && fault.kind() == Fault.Kind.REROUTE) {
                connect(done);
              } else {
                done.accept(fault);
              }
            });
  }

  /** Returns the shard of a slot. For any thread. */
  Shard shard(int slot);

  /** Returns whether keys have slots. For any thread. */
  default boolean isSharded() {
    return false;
  }

  /** Returns one slot of each shard; none while they are unknown. For any thread. */
  default List<Integer> oneSlotOfEachShard() {
    return List.of(ANY_SLOT);
  }

  /** Takes note of a {@code MOVED} or {@code ASK}. Returns null if it means nothing here. */
  default @Nullable Redirect redirect(Node from, Reply.Failure error) {
    return null;
  }

  /** Closes one role's connections once their calls have finished. */
  void disconnect(boolean replica);

  /** Closes the connections that only serve to follow the servers, until the next call. */
  default void rest() {}

  void close();
}
