package dev.holdfast.internal.dispatch;

import dev.holdfast.Delivery;
import dev.holdfast.HoldfastException;
import dev.holdfast.RefusedCommandException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Refusals;
import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.ledger.Plan;
import dev.holdfast.internal.topology.Topology;
import org.jspecify.annotations.Nullable;

/** Works out a call's slot and guard, or why it must not be sent. For any thread. */
final class Vetting {
  private final boolean sharded;
  private final Lookups lookups;

  Vetting(Topology topology, Lookups lookups) {
    this.sharded = topology.isSharded();
    this.lookups = lookups;
  }

  /**
   * Fails a call that does not pass. One that is still unlearned is checked again once it is not.
   */
  boolean passes(Call<?> call) {
    HoldfastException refusal = refusal(call);
    if (refusal != null) {
      call.fail(outcome -> refusal);
    }
    return refusal == null;
  }

  private @Nullable HoldfastException refusal(Call<?> call) {
    HoldfastException failure = call.command.failure();
    if (failure != null) {
      return failure;
    }
    if (call.isUnlearned() && !lookups.recall(call)) {
      call.detour().unrouted = true;
      return null;
    }
    if (call.options.replica() && call.isWrite()) {
      return Refusals.of(call.command, "replica() takes no writes. Use primary()");
    }
    if (sharded && !findSlot(call)) {
      return Refusals.of(
          call.command,
          "its keys are in different slots of the cluster. Give them the same hash tag, as in"
              + " {user:7}:cart and {user:7}:orders");
    }
    return call.options.delivery() == Delivery.EXACTLY_ONCE && call.isWrite() ? guard(call) : null;
  }

  private @Nullable HoldfastException guard(Call<?> call) {
    try {
      call.guard = new Guard(new Plan(call.commands()));
    } catch (RefusedCommandException e) {
      return e;
    }
    if (sharded && call.slot == Topology.ANY_SLOT) {
      call.slot = 0; // Its ledger is a key, and so needs a slot.
    }
    return null;
  }

  private static boolean findSlot(Call<?> call) {
    for (Command<?> command : call.commands()) {
      for (int i = command.nextKey(0); i >= 0; i = command.nextKey(i + 1)) {
        int slot = Slots.of(command.bytes(i));
        if (call.slot != Topology.ANY_SLOT && call.slot != slot) {
          return false;
        }
        call.slot = (short) slot;
      }
    }
    return true;
  }
}
