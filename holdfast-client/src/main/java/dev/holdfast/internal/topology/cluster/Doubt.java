package dev.holdfast.internal.topology.cluster;

import dev.holdfast.internal.connection.Node;
import java.util.function.Consumer;

/**
 * Whether a primary that fell silent may have been replaced without knowing it. One that thaws
 * answers what is in its sockets before it hears of the election. Owned by the loop.
 *
 * <p>The doubt lasts until the primary has answered, and the cluster has been asked after that. It
 * holds no write back, because the cause is mostly just a slow command.
 */
final class Doubt {
  private enum State {
    NONE,
    SILENT,
    ASKING
  }

  private final Node primary;
  private final Consumer<Runnable> inquiry;
  private State state = State.NONE;
  private boolean pinging;

  /** {@code inquiry} refreshes the map, which retires a replaced shard, and runs its argument. */
  Doubt(Node primary, Consumer<Runnable> inquiry) {
    this.primary = primary;
    this.inquiry = inquiry;
  }

  boolean isRaised() {
    return state != State.NONE;
  }

  boolean isAsking() {
    return state == State.ASKING;
  }

  void raise() {
    state = State.SILENT;
    primary.barLanes(true);
    if (primary.isConnected()) {
      ping();
    }
  }

  /** Finds out when the silence ends. The connection that was silent may never tell. */
  void ping() {
    if (state == State.SILENT && !pinging) {
      pinging = true;
      primary.ping(
          fault -> {
            pinging = false;
            if (fault == null) {
              answered();
            }
          });
    }
  }

  void answered() {
    if (state == State.SILENT) {
      state = State.ASKING;
      inquiry.accept(this::settle);
    }
  }

  /** Also if no node gave a map: the last known primary is then used, as at any other time. */
  private void settle() {
    if (state == State.ASKING) {
      state = State.NONE;
      primary.barLanes(false);
    }
  }
}
