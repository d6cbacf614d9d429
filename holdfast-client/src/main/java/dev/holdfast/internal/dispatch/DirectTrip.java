package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.Durability;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Lane;
import dev.holdfast.internal.connection.Query;
import dev.holdfast.internal.io.DirectLink;
import dev.holdfast.internal.topology.Budget;
import dev.holdfast.internal.topology.Shard;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;

/**
 * A blocking caller's own trip to the server, over a {@link Lane}. It decides nothing: it ends
 * calls that simply and promptly succeed, and hands all others to the loop as they stand.
 */
final class DirectTrip {
  /** A reply that takes longer is left to the loop, which knows how to wait. */
  private static final long PATIENCE_MILLIS = 50;

  private static final MethodHandle IS_VIRTUAL = findIsVirtual();

  private DirectTrip() {}

  /** Returns whether a call is so plain that a lane can carry it. */
  private static boolean suits(Call<?> call) {
    CallOptions options = call.options;
    return call.detour == null
        && call.guard == null
        && !(call instanceof Transaction)
        && !call.command.isBlocking()
        && !call.command.isScript()
        && !options.replica()
        && options.lease() == null
        && options.pin() == null
        && (!call.isWrite() || options.durability().equals(Durability.NONE));
  }

  /** A virtual thread that waits in a selector can hold up its carrier. */
  private static boolean suits(Thread thread) {
    try {
      return !(boolean) IS_VIRTUAL.invokeExact(thread);
    } catch (Throwable e) {
      throw new AssertionError("Thread.isVirtual throws nothing.", e);
    }
  }

  /** Returns false, with nothing sent, if the calls must go the usual way. */
  static boolean run(List<Call<?>> calls, long now) {
    Call<?> first = calls.get(0);
    Dispatcher dispatcher = first.dispatcher;
    Shard shard = dispatcher.topology.shard(first.slot);
    Budget budget = shard.budget();
    if (!budget.holdsOnlyAwaited(Lanes.PER_SHARD - 1) || !suits(first.origin) || !isSteady(shard)) {
      return false;
    }
    long bytes = 0;
    for (Call<?> call : calls) {
      if (!suits(call)
          || (call.slot != first.slot && dispatcher.topology.shard(call.slot) != shard)) {
        return false;
      }
      bytes += call.size();
    }
    Lanes.Entry entry = bytes > DirectLink.MAX_WRITE ? null : dispatcher.lanes.borrow(shard, now);
    if (entry == null) {
      return false;
    }
    if (!budget.tryAcquire((int) bytes, true)) {
      entry.lane().giveBack(now);
      return false;
    }
    first.countsAsCall = true;
    travel(entry, calls, (int) bytes, now);
    return true;
  }

  /** The calls have their room, and keep it until the trip is over or the loop has taken them. */
  private static void travel(Lanes.Entry entry, List<Call<?>> calls, int bytes, long now) {
    Lane lane = entry.lane();
    Shard shard = entry.conduit().shard;
    Dispatcher dispatcher = calls.get(0).dispatcher;
    List<Call<?>> written = new ArrayList<>(calls.size());
    for (Call<?> call : calls) {
      call.conduit = entry.conduit();
      if (call.markDirect()) {
        lane.out().command(call.command);
        written.add(call);
      }
    }
    lane.out().flush();
    List<Reply> replies = new ArrayList<>(written.size());
    long time = now;
    while (replies.size() < written.size() && !Thread.currentThread().isInterrupted()) {
      long left = Math.min(PATIENCE_MILLIS, NANOSECONDS.toMillis(calls.get(0).deadline - time));
      if (left <= 0 || !lane.read(written, replies, left)) {
        break;
      }
      time = dispatcher.loop.now();
    }
    // The hold is read first: it ends only after the old primary's lanes have been closed.
    if (replies.size() == written.size()
        && noneFailed(replies)
        && isSteady(shard)
        && lane.isOpen()) {
      lane.giveBack(time);
      shard.budget().release(true, bytes);
      succeed(written, replies);
    } else {
      new HandOver(entry, calls, written, replies).submit();
    }
  }

  private static void succeed(List<Call<?>> calls, List<Reply> replies) {
    if (calls.size() == 1) {
      calls.get(0).succeed(replies.get(0));
      return;
    }
    Siblings.end(
        () -> {
          for (int i = 0; i < calls.size(); i++) {
            calls.get(i).succeed(replies.get(i));
          }
        });
  }

  private static boolean isSteady(Shard shard) {
    return !shard.isHeld() && !shard.isReplaced();
  }

  private static boolean noneFailed(List<Reply> replies) {
    for (int i = 0; i < replies.size(); i++) {
      if (replies.get(i) instanceof Reply.Failure) {
        return false;
      }
    }
    return true;
  }

  private static MethodHandle findIsVirtual() {
    try {
      return MethodHandles.publicLookup()
          .findVirtual(Thread.class, "isVirtual", MethodType.methodType(boolean.class));
    } catch (ReflectiveOperationException beforeJava21) {
      return MethodHandles.dropArguments(
          MethodHandles.constant(boolean.class, false), 0, Thread.class);
    }
  }

  /**
   * Brings an unfinished trip to the loop. It is a call that is never sent: it stands in its
   * thread's line until the lane has been answered, so that nothing overtakes a write whose caller
   * has given up, just as on the shared connection.
   */
  static final class HandOver extends Call<Reply> {
    private final Lanes.Entry entry;
    private final List<Call<?>> calls;
    private final List<Call<?>> written;
    private final List<Reply> replies;

    private HandOver(
        Lanes.Entry entry, List<Call<?>> calls, List<Call<?>> written, List<Reply> replies) {
      super(calls.get(0).dispatcher, Command.read("PING"), calls.get(0).options);
      this.calls = calls;
      this.entry = entry;
      this.written = written;
      this.replies = replies;
      slot = calls.get(0).slot;
      deadline = CallOptions.NO_DEADLINE;
      detour().settling = true;
    }

    private void submit() {
      dispatcher.lanes.stall();
      calls.forEach(call -> call.budget = entry.conduit().shard.budget());
      start();
      if (!dispatcher.inbox.add(this, this)) {
        calls.forEach(Call::releaseRoom);
        written.forEach(call -> call.abort(Fault.CLIENT_CLOSED));
      }
    }

    /** Runs on the loop. */
    void arrive() {
      for (Call<?> call : calls) {
        if (call.markTakenOver()) {
          dispatcher.enrol(call);
        } else {
          call.releaseRoom();
        }
      }
      dispatcher.enrol(this);
      dispatcher.room.park(this);
      Conduit conduit = entry.conduit();
      Connection connection = conduit.connection;
      if (replies.size() < written.size() && conduit.node.end() == null) {
        // If the lane has been dropped in silence, the shared connection probably has too.
        conduit.node.shared(Durability.NONE).send(Query.of(Command.read("PING"), pong -> {}));
      }
      entry.lane().takeOver(written, replies);
      connection.afterPending(this::cancel);
      dispatcher.lanes.resumeAfter(connection);
    }
  }
}
