package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.connection.Pool;
import dev.holdfast.internal.topology.Shard;
import org.jspecify.annotations.Nullable;

/** A connection that one attempt has to itself. Owned by the loop. */
final class Loan implements Pool.Borrower {
  /** How long the reply of an abandoned pop may take to arrive. */
  private static final long LINGER = SECONDS.toNanos(2);

  private final Call<?> call;
  private final Shard shard;
  private final Node node;
  private @Nullable Conduit conduit;

  private Loan(Call<?> call, Shard shard, Node node) {
    this.call = call;
    this.shard = shard;
    this.node = node;
  }

  /** Sends the call on a connection from the node's pool, as soon as one is free. */
  static void take(Call<?> call, Shard shard, Node node) {
    Loan loan = new Loan(call, shard, node);
    call.detour().loan = loan;
    call.detour().waitingFor = "one of the maxDedicatedConnections to " + node.address();
    node.pool().borrow(loan);
  }

  /** Ends the call's loan, if it has one. */
  static void end(Call<?> call) {
    Loan loan = call.detour().loan;
    if (loan != null) {
      call.detour().loan = null;
      loan.end();
    }
  }

  @Override
  public void granted(Connection connection) {
    call.detour().waitingFor = null;
    conduit = Conduit.of(connection, shard, node, call.dispatcher);
    Lease lease = call.options.lease();
    if (lease != null) {
      lease.prepare(connection);
    }
    conduit.send(call);
  }

  @Override
  public void denied(Fault fault) {
    call.unsent(fault);
  }

  /** Leaves the connection to the call's lease, if it has one. */
  void succeeded() {
    Lease lease = call.options.lease();
    if (lease != null && conduit != null) {
      call.detour().loan = null;
      lease.hold(conduit);
    }
  }

  private void end() {
    if (conduit == null) {
      node.pool().stopWaiting(this);
      return;
    }
    Connection connection = conduit.connection;
    if (connection.isIdle() && call.options.lease() == null) {
      // Later, because this may be the middle of a write, or of a close.
      call.dispatcher.loop.execute(() -> node.pool().giveBack(connection));
    } else if (connection.isReady() && call.command.isBlocking() && call.isWrite()) {
      connection.hangUp();
      connection.retire();
      call.dispatcher.loop.schedule(LINGER, connection::close);
    } else {
      call.dispatcher.loop.execute(connection::close);
    }
  }
}
