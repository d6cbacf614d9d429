package dev.holdfast.internal.dispatch;

import dev.holdfast.HoldfastException;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.io.DirectLink;
import dev.holdfast.internal.topology.Budget;
import dev.holdfast.internal.topology.Shard;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Starts calls, on their caller's thread: it refuses what must not be sent or has no room, and
 * hands the rest to the loop in one piece.
 */
final class Admission {
  private final Dispatcher dispatcher;
  private final long now;
  private final boolean awaited;

  /** Whether the caller may still make the trip itself. */
  private boolean direct;

  private int count;
  private long bytes;
  private @Nullable Call<?> oldest;
  private @Nullable Call<?> newest;

  // A batch counts as one call at each shard, so that a batch of any length can pass.
  private @Nullable Budget admittedBy;
  private @Nullable Map<Budget, Boolean> verdicts;

  Admission(Dispatcher dispatcher, boolean awaited) {
    this.dispatcher = dispatcher;
    this.awaited = awaited;
    this.direct = awaited && dispatcher.lanes.isEnabled();
    this.now = dispatcher.loop.now();
  }

  void add(Call<?> call) {
    call.deadline =
        call.deadline != 0 ? call.deadline : call.options.deadline(now, call.blockMillis());
    if (call.isAbandoned()) {
      return;
    }
    call.trace = dispatcher.events.trace(call.command.name());
    HoldfastException refusal = dispatcher.vetting.check(call);
    if (refusal != null) {
      call.fail(outcome -> refusal);
      return;
    }
    Budget budget = dispatcher.topology.shard(call.slot).budget();
    if (!acquire(budget, call)) {
      call.abort(Fault.of(Kind.OVERLOAD, "the client already holds " + budget + " for its node"));
      return;
    }
    call.budget = budget;
    bytes += call.size();
    direct = direct && budget == admittedBy && DirectTrip.suits(call);
    if (!awaited && call.detour != null && call.detour.unrouted) {
      // Its shard is not known yet, so its thread could overtake it on any lane.
      call.stallsLanes = true;
      dispatcher.lanes.stall();
    }
    if (call.start()) {
      call.next = newest;
      newest = call;
      count++;
      oldest = oldest == null ? call : oldest;
    } else {
      call.releaseRoom();
    }
  }

  void submit() {
    if (newest == null
        || oldest == null
        || goesDirect(newest)
        || dispatcher.inbox.add(newest, oldest)) {
      return;
    }
    for (Call<?> call = newest; call != null; call = call.next) {
      call.abort(Fault.CLIENT_CLOSED);
    }
  }

  private boolean goesDirect(Call<?> last) {
    if (!direct || bytes > DirectLink.MAX_WRITE) {
      return false;
    }
    Shard shard = dispatcher.topology.shard(last.slot);
    if (shard.budget() != admittedBy
        || !shard.budget().holdsOnlyAwaited(Lanes.PER_SHARD)
        || !DirectTrip.suits(last.origin)) {
      return false;
    }
    Call<?>[] calls = new Call<?>[count];
    int at = count;
    for (Call<?> call = last; call != null; call = call.next) {
      calls[--at] = call;
    }
    return DirectTrip.run(dispatcher, shard, Arrays.asList(calls), now);
  }

  private boolean acquire(Budget budget, Call<?> call) {
    Boolean known =
        budget == admittedBy ? Boolean.TRUE : verdicts == null ? null : verdicts.get(budget);
    if (known != null) {
      if (known) {
        budget.acquireBytes(call.size());
      }
      return known;
    }
    call.countsAsCall = budget.tryAcquire(call.size(), awaited);
    if (call.countsAsCall && admittedBy == null) {
      admittedBy = budget;
    } else {
      verdicts = verdicts == null ? new IdentityHashMap<>() : verdicts;
      verdicts.put(budget, call.countsAsCall);
    }
    return call.countsAsCall;
  }
}
