package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.internal.connection.Connection;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A connection that a series of calls have to themselves, because they keep state on it. The first
 * call finds it, with retries like any other. Each later call has one chance on that connection,
 * and is never sent on another. Owned by the loop.
 */
public final class Lease {
  private final Consumer<Connection> preparation;
  private @Nullable Conduit conduit;
  private boolean released;

  /** {@code preparation} sees each connection that the first call is about to try. */
  public Lease(Consumer<Connection> preparation) {
    this.preparation = preparation;
  }

  /** Returns the connection, once the first call has succeeded. */
  public Connection connection() {
    return requireNonNull(conduit).connection;
  }

  /** Ends the lease. A connection that is not {@code clean} of state is closed. */
  public void release(boolean clean) {
    released = true;
    if (conduit == null) {
      return;
    }
    if (clean && conduit.connection.isIdle()) {
      conduit.node.pool().giveBack(conduit.connection);
    } else {
      conduit.connection.close();
    }
  }

  boolean isHeld() {
    return conduit != null;
  }

  void prepare(Connection connection) {
    preparation.accept(connection);
  }

  void hold(Conduit found) {
    conduit = found;
    if (released) {
      found.connection.close();
    }
  }

  /** Sends or ends a later call. Returns false if it has to ask the ledger instead. */
  boolean carry(Call<?> call) {
    Conduit held = requireNonNull(conduit);
    if (!released && held.connection.isUsable() && !call.detour().tried) {
      held.send(call);
    } else if (call.guard != null && call.isInDoubt()) {
      call.guard.fence = true;
      return false;
    } else {
      call.leaseLost();
    }
    return true;
  }
}
