package dev.holdfast.internal.dispatch;

import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.topology.Budget;
import dev.holdfast.internal.topology.Shard;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * Starts calls, on their caller's thread: it refuses what must not be sent or has no room, and
 * hands the rest to a direct lane, or to the loop in one piece. It keeps no state.
 */
final class Admission {
  private final Dispatcher dispatcher;

  Admission(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  void admit(Promise<?> promise) {
    long now = dispatcher.loop.now();
    if (promise instanceof Call<?> call) {
      admitOne(call, now);
      return;
    }
    List<Call<?>> calls = new ArrayList<>(promise.width());
    promise.enlist(calls, now);
    calls.removeIf(call -> !vet(call));
    if (!calls.isEmpty() && !(mayGoDirect(promise) && DirectTrip.run(calls, now))) {
      queueAll(calls, promise.awaited);
    }
  }

  private void admitOne(Call<?> call, long now) {
    call.startClock(now);
    if (!vet(call) || (mayGoDirect(call) && DirectTrip.run(List.of(call), now))) {
      return;
    }
    Shard shard = dispatcher.topology.shard(call.slot);
    Budget budget = shard.budget();
    call.countsAsCall = budget.tryAcquire(call.size(), call.awaited);
    if (!call.countsAsCall) {
      refuseAsOverload(call, budget);
    } else if (start(call, shard, call.awaited)) {
      queue(call, call);
    }
  }

  /** A batch counts as one call at each shard, so that a batch of any length can pass. */
  private void queueAll(List<Call<?>> calls, boolean awaited) {
    IdentityHashMap<Budget, Boolean> admitted = new IdentityHashMap<>(2);
    Call<?> oldest = null;
    Call<?> newest = null;
    for (Call<?> call : calls) {
      Shard shard = dispatcher.topology.shard(call.slot);
      Budget budget = shard.budget();
      Boolean hasRoom = admitted.get(budget);
      if (hasRoom == null) {
        hasRoom = budget.tryAcquire(call.size(), awaited);
        admitted.put(budget, hasRoom);
        call.countsAsCall = hasRoom;
      } else if (hasRoom) {
        budget.acquireBytes(call.size());
      }
      if (!hasRoom) {
        refuseAsOverload(call, budget);
      } else if (start(call, shard, awaited)) {
        call.next = newest;
        newest = call;
        oldest = oldest == null ? call : oldest;
      }
    }
    if (oldest != null && newest != null) {
      queue(newest, oldest);
    }
  }

  /** Returns whether the call may go on. */
  private boolean vet(Call<?> call) {
    if (call.isAbandoned()) {
      return false;
    }
    call.trace = dispatcher.events.trace(call.command.name());
    return dispatcher.vetting.passes(call);
  }

  private boolean mayGoDirect(Promise<?> promise) {
    return promise.awaited && dispatcher.lanes.isEnabled();
  }

  /** Returns false if the call, which has its room, was ended first. */
  private boolean start(Call<?> call, Shard shard, boolean awaited) {
    call.budget = shard.budget();
    if (!awaited && (shard.isStandIn() || (call.detour != null && call.detour.unrouted))) {
      // Its shard is not known yet, so its thread could overtake it on any lane.
      call.stallsLanes = true;
      dispatcher.lanes.stall();
    }
    boolean started = call.start();
    if (!started) {
      call.releaseRoom();
    }
    return started;
  }

  private void queue(Call<?> newest, Call<?> oldest) {
    if (!dispatcher.inbox.add(newest, oldest)) {
      for (Call<?> call = newest; call != null; call = call.next) {
        call.abort(Fault.CLIENT_CLOSED);
      }
    }
  }

  private static void refuseAsOverload(Call<?> call, Budget budget) {
    call.abort(Fault.of(Kind.OVERLOAD, "the client already holds " + budget + " for its node"));
  }
}
