package dev.holdfast.internal.dispatch;

import dev.holdfast.Delivery;
import dev.holdfast.HoldfastException;
import dev.holdfast.NotReplicatedException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.internal.command.Cancellation;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;

/** Words a call's failure: what happened, where, what became of the write, and what to do. */
final class Failures {
  static final String HELD = "a failover to end";
  static final String ON_IO_THREAD =
      "this is Holdfast's I/O thread, which would wait for itself. In a callback use async(),"
          + " or move the callback to another thread, as thenApplyAsync does";

  private Failures() {}

  static HoldfastException of(Call<?> call, Fault fault, Outcome outcome) {
    String name = call.command.name();
    if (outcome != Outcome.UNKNOWN) {
      String verb = call.isWrite() ? " did not run: " : " failed: ";
      return fault.toException(name + verb + fault.detail() + ".", outcome);
    }
    HoldfastException cause = fault.toException(fault.detail(), outcome);
    Detour detour = call.detour;
    Confirmer.Count count = detour == null ? null : detour.shortfall;
    if (count == null) {
      String message = name + " may or may not have run: " + fault.detail() + ".";
      return new OutcomeUnknownException(message + advice(call, fault), cause);
    }
    String ran =
        "%s ran on %s, but only %d of the %d replicas required had confirmed it when %s."
            .formatted(name, count.node(), count.confirmed(), count.required(), fault.detail());
    HoldfastException shortfall =
        new NotReplicatedException(ran, count.confirmed(), count.required());
    shortfall.addSuppressed(cause);
    return new OutcomeUnknownException(ran + " A failover may undo it.", shortfall);
  }

  static Cancellation cancellation(Call<?> call, Outcome outcome) {
    String fate = outcome == Outcome.UNKNOWN ? "may or may not have run" : "changed nothing";
    return new Cancellation(call.command.name() + " was cancelled, and " + fate + ".", outcome);
  }

  static Fault timeout(Call<?> call) {
    Detour detour = call.detour;
    Conduit conduit = call.conduit;
    StringBuilder detail =
        new StringBuilder("its timeout of " + call.options.timeoutMillis() + " ms passed");
    String waitingFor = detour == null ? null : detour.waitingFor;
    if (waitingFor != null) {
      detail.append(" while it waited for ").append(waitingFor);
    } else if (conduit != null && (detour == null || detour.unconfirmed == null)) {
      detail.append(call.isSent() ? " with no reply from " : " before it could be sent to ");
      detail.append(conduit.node.address());
    }
    Fault last = detour == null ? null : detour.lastFault;
    if (detour == null || last == null) {
      return Fault.of(Kind.TIMEOUT, detail.toString());
    }
    int retries = call.options.retry().retries();
    detail.append(". The deadline cut the retries short after ").append(detour.failures);
    detail.append(retries < 0 ? "" : " of " + (retries + 1L)).append(" attempts; in the last, ");
    return Fault.of(
        Kind.TIMEOUT,
        detail.append(last.detail()).toString(),
        last.toException(
            last.detail(), Verdict.outcome(call.isWrite(), call.isSent(), call.isInDoubt())));
  }

  private static String advice(Call<?> call, Fault fault) {
    if (fault.kind() == Kind.SERVER && call.command.isScript()) {
      return " What a script wrote before its error is not rolled back.";
    }
    boolean cut = fault.kind() == Kind.CONNECTION || fault.kind() == Kind.REROUTE;
    if (cut && call.delivery() == Delivery.AT_MOST_ONCE && !call.command.isBlocking()) {
      return " It was not sent again. Use Delivery.EXACTLY_ONCE to retry writes safely.";
    }
    return "";
  }
}
