package dev.holdfast.internal.connection;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.internal.io.Loop;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node's connections for work that blocks one or keeps state on it. Owned by the loop. */
public final class Pool {
  private static final long IDLE_LIFETIME = SECONDS.toNanos(60);

  /** Someone who wants a connection to itself. */
  public interface Borrower {
    /** The connection is the borrower's until it gives it back, or closes it. */
    void granted(Connection connection);

    void denied(Fault fault);
  }

  private record Idle(Connection connection, Loop.Timer expiry) {}

  private final Loop loop;
  private final int limit;
  private final Supplier<Connection> factory;
  private final ArrayDeque<Idle> idle = new ArrayDeque<>(0);
  private final Set<Borrower> waiting = new LinkedHashSet<>();
  private @Nullable Fault end;
  private int size;

  Pool(Loop loop, int limit, Supplier<Connection> factory) {
    this.loop = loop;
    this.limit = limit;
    this.factory = factory;
  }

  /** Grants a connection now, or when one is free. */
  public void borrow(Borrower borrower) {
    if (end != null) {
      borrower.denied(end);
    } else {
      waiting.add(borrower);
      serve();
    }
  }

  public void stopWaiting(Borrower borrower) {
    waiting.remove(borrower);
  }

  /** Takes back a connection that has no state left on it. */
  public void giveBack(Connection connection) {
    if (end != null || !connection.isUsable()) {
      connection.close();
      return;
    }
    idle.push(new Idle(connection, loop.schedule(IDLE_LIFETIME, connection::close)));
    serve();
  }

  void closeIdle() {
    List.copyOf(idle).forEach(entry -> entry.connection().close());
  }

  void close(Fault fault) {
    end = fault;
    while (!waiting.isEmpty()) {
      nextWaiting().denied(fault);
    }
  }

  private void serve() {
    while (!waiting.isEmpty() && (!idle.isEmpty() || size < limit)) {
      nextWaiting().granted(take());
    }
  }

  private Borrower nextWaiting() {
    Iterator<Borrower> first = waiting.iterator();
    Borrower borrower = first.next();
    first.remove();
    return borrower;
  }

  private Connection take() {
    Idle entry = idle.poll();
    if (entry != null) {
      entry.expiry().cancel();
      return entry.connection();
    }
    size++;
    Connection connection = factory.get();
    connection.onClose(fault -> closed(connection));
    return connection;
  }

  private void closed(Connection connection) {
    size--;
    for (Idle entry : idle) {
      if (entry.connection() == connection) {
        entry.expiry().cancel();
        idle.remove(entry);
        break;
      }
    }
    serve();
  }
}
