package dev.holdfast.internal.dispatch;

import dev.holdfast.Reply;
import dev.holdfast.internal.connection.Fault;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An errand that must be run before some calls can be sent. It has one attempt. If that fails, each
 * waiting call has failed an attempt, and its own policy says what follows. Owned by the loop.
 */
final class Prerequisite {
  private final String what;
  private final Set<Call<?>> waiting = new LinkedHashSet<>();
  private boolean over;

  /**
   * Starts {@code errand}, with the deadline of the call that first needs it.
   *
   * @param explain turns the errand's fault into the calls' fault, or into null to let them go on
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Only the loop ends an errand, and runs this.
  Prerequisite(
      String what,
      Call<?> first,
      Call<Reply> errand,
      Consumer<Reply> met,
      Function<Fault, @Nullable Fault> explain) {
    this.what = what;
    errand.slot = first.slot;
    errand.whenComplete(
        (reply, failure) -> {
          Fault fault = failure == null ? null : errand.detour().lastFault;
          if (failure == null) {
            met.accept(reply);
          }
          end(fault == null ? null : explain.apply(fault));
        });
    first.dispatcher.runErrand(errand, first.deadline);
  }

  boolean isOver() {
    return over;
  }

  void add(Call<?> call) {
    waiting.add(call);
    call.detour().prerequisite = this;
    call.detour().waitingFor = what;
  }

  void remove(Call<?> call) {
    waiting.remove(call);
    call.detour().prerequisite = null;
  }

  private void end(@Nullable Fault fault) {
    over = true;
    for (Call<?> call : List.copyOf(waiting)) {
      remove(call);
      if (fault == null) {
        call.dispatcher.room.nudge(call);
      } else {
        call.unsent(fault);
      }
    }
  }
}
