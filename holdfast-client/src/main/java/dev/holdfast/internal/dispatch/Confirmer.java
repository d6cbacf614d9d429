package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.Address;
import dev.holdfast.Durability;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Request;
import dev.holdfast.internal.resp.RespWriter;
import dev.holdfast.internal.topology.Shard;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Keeps the writes that one connection has carried from their callers until enough replicas have
 * them: for their durability, or because the primary that answered may be on its way out. Owned by
 * the loop.
 *
 * <p>Replies come in order, so one {@code WAIT} covers every write that was answered before it.
 */
final class Confirmer implements Request {
  /** Reads share the connection of plain writes, and wait behind each slice. */
  private static final long HOLD_SLICE_MILLIS = 25;

  private static final long MIN_SLICE_MILLIS = 100;
  private static final long MAX_SLICE_MILLIS = 5_000;

  private static final Set<String> PASSING = Set.of("BUSY", "MOVED", "ASK", "CLUSTERDOWN");
  private static final String A_COUNT =
      "a sentinel to list the replicas. Add +sentinel|replicas to the sentinel user's ACL";

  /** How a write stands with the replicas. */
  record Count(Address node, int confirmed, int required) {}

  private final Conduit conduit;
  private List<Call<?>> waiting = new ArrayList<>();
  private boolean busy;
  private boolean needsMark;
  private boolean marking;
  private long since;
  private long sliceMillis;

  Confirmer(Conduit conduit) {
    this.conduit = conduit;
    conduit.connection.onClose(this::lost); // It may close between two slices.
  }

  static boolean isNeeded(Call<?> call, Shard shard) {
    Durability durability = call.options.durability();
    return (shard.isDoubted() || !durability.equals(Durability.NONE))
        && required(durability, shard) > 0;
  }

  private static int required(Durability durability, Shard shard) {
    int promotable = shard.promotable();
    int asked = Math.max(durability.minReplicas(), durability.waitsForAll() ? promotable : 0);
    return Math.max(asked, shard.isDoubted() ? Math.max(1, promotable) : 0);
  }

  void add(Call<?> call, Reply reply) {
    waiting.add(call);
    needsMark |= OffsetMark.isNeeded(call);
    conduit.shard.noteAnswer();
    call.detour().unconfirmed = reply;
    noteShortfall(call, 0);
    if (!busy) {
      busy = true;
      since = conduit.dispatcher.loop.now();
      conduit.connection.retain();
      conduit.connection.sendSoon(this);
    }
  }

  @Override
  public int writeTo(RespWriter out) {
    waiting.removeIf(Call::isAbandoned);
    int required = required();
    if (required == 0) {
      confirm();
      return 0;
    }
    Call<?> first = waiting.get(0);
    // Each slice waits for a later offset than the last, so it must grow to outlast a steady lag.
    long waited = NANOSECONDS.toMillis(conduit.dispatcher.loop.now() - since);
    sliceMillis =
        first.options.durability().equals(Durability.NONE)
            ? HOLD_SLICE_MILLIS
            : Math.max(MIN_SLICE_MILLIS, Math.min(MAX_SLICE_MILLIS, waited / 2));
    marking = needsMark;
    if (marking) {
      return OffsetMark.write(conduit, first.slot, out);
    }
    out.command(Command.read("WAIT").arg(required).arg(sliceMillis));
    return 1;
  }

  @Override
  public void replied(Reply reply) {
    if (reply instanceof Reply.Status) {
      return; // The ASKING before a mark.
    }
    if (reply instanceof Reply.Failure error) {
      refused(error);
    } else if (needsMark) {
      // A WAIT that was on its way before the mark was needed does not count.
      needsMark = !marking;
      conduit.connection.sendSoon(this);
    } else if (reply.asLong() >= required()) {
      confirm();
    } else {
      waiting.forEach(call -> noteShortfall(call, (int) reply.asLong()));
      conduit.node.reportSuspicion();
      conduit.connection.sendSoon(this);
    }
  }

  @Override
  public void unsent(Fault fault) {
    lost(fault);
  }

  @Override
  public void lost(Fault fault) {
    finish(call -> call.lost(fault));
  }

  @Override
  public long blockMillis() {
    return sliceMillis;
  }

  private int required() {
    return waiting.isEmpty() ? 0 : required(waiting.get(0).options.durability(), conduit.shard);
  }

  /** Keeps what the call's failure will say, if it comes to that. */
  private void noteShortfall(Call<?> call, int confirmed) {
    int required = required();
    boolean counted = required != Shard.UNCOUNTED;
    call.detour().shortfall =
        counted ? new Count(conduit.node.address(), confirmed, required) : null;
    call.detour().waitingFor = counted ? null : A_COUNT;
  }

  private void confirm() {
    if (conduit.shard.isReplaced()) {
      // The count may have fallen only because the promoted replica has left it.
      lost(conduit.replaced());
      return;
    }
    finish(
        call ->
            conduit.dispatcher.succeed(call, conduit, requireNonNull(call.detour().unconfirmed)));
  }

  private void refused(Reply.Failure error) {
    Fault fault = Fault.server(conduit.node.address(), error);
    if (error.code().equals("UNBLOCKED")
        || error.message().contains("replica instances")
        || ServerErrors.isDemotion(error)) {
      conduit.connection.close(
          Fault.of(Kind.NO_PRIMARY, conduit.node.address() + " became a replica"));
    } else if (ServerErrors.isRedirect(error) && conduit.shard.isReplaced()) {
      lost(conduit.replaced());
    } else if (PASSING.contains(error.code()) || isOnlyHeld()) {
      // Without WAIT, the end of the failover still tells whether the writes survive.
      conduit.node.reportSuspicion();
      long pause = MILLISECONDS.toNanos(HOLD_SLICE_MILLIS);
      conduit.dispatcher.loop.schedule(pause, () -> conduit.connection.sendSoon(this));
    } else {
      String rules = marking ? OffsetMark.rules(conduit) : "+wait";
      String hint = error.code().equals("NOPERM") ? ". Add " + rules + " to the user's ACL" : "";
      lost(fault.withDetail(fault.detail() + hint).forGood());
    }
  }

  private boolean isOnlyHeld() {
    return !waiting.isEmpty() && waiting.get(0).options.durability().equals(Durability.NONE);
  }

  private void finish(Consumer<Call<?>> ending) {
    if (!busy) {
      return;
    }
    List<Call<?>> calls = waiting;
    waiting = new ArrayList<>();
    busy = false;
    needsMark = false;
    for (Call<?> call : calls) {
      if (!call.isAbandoned()) {
        ending.accept(call);
      }
    }
    conduit.connection.release();
  }
}
