package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.RetryPolicy;
import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.dispatch.Verdict.Stage;
import dev.holdfast.internal.topology.Topology;
import java.time.Duration;

/** Carries out the {@link Verdict} on an attempt that has failed. Owned by the loop. */
final class Recovery {
  /** More than this in a row means that the nodes disagree, and need time. */
  private static final int MAX_REDIRECTS = 5;

  private final Dispatcher dispatcher;

  Recovery(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  /** Takes an error reply. */
  void refused(Call<?> call, Conduit conduit, Reply.Failure error) {
    Fault fault = Fault.server(conduit.node.address(), error);
    boolean notRun =
        call.guard == null
            ? ServerErrors.provesNotRun(error, call.command.isScript())
            : ServerErrors.provesGuardNotRun(error);
    if (!notRun) {
      failed(call, Stage.LOST, fault);
    } else if (error.code().equals("NOSCRIPT")
        && (call.guard != null || call.command.source() != null)) {
      conduit.forgetScripts();
      resend(call, conduit);
    } else if (!ServerErrors.isRedirect(error) || !redirect(call, conduit, error)) {
      failed(call, Stage.REFUSED, fault);
      holdBack(call, conduit);
    }
    blameNode(conduit, error);
  }

  /** Acts on what an error says about the node that gave it. */
  private void blameNode(Conduit conduit, Reply.Failure error) {
    if (ServerErrors.isDemotion(error)) {
      // A new connection resolves the name again, or asks the sentinels.
      conduit.connection.retire();
    }
    if (ServerErrors.isNodeTrouble(error)) {
      conduit.node.reportTrouble();
    }
  }

  /** Sends again, at no cost to its policy, a call that the server did not run. */
  void resend(Call<?> call, Conduit conduit) {
    if (endAttempt(call, Stage.REFUSED)) {
      dispatcher.room.park(call);
      holdBack(call, conduit);
    }
  }

  void failed(Call<?> call, Stage stage, Fault fault) {
    if (!endAttempt(call, stage)) {
      return;
    }
    boolean held = call.isHeldAt(dispatcher.topology.shard(call.slot));
    if (stage == Stage.UNSENT && (fault.kind() == Kind.REROUTE || held)) {
      call.detour().waitingFor = held ? Failures.HELD : null;
      dispatcher.room.park(call);
      return;
    }
    Detour detour = call.detour();
    detour.failures = Math.max(detour.failures, detour.failures + 1);
    detour.lastFault = fault;
    detour.redirects = 0;
    try {
      decide(call, stage, fault);
    } catch (Throwable fromPolicy) {
      call.fail(
          outcome -> {
            HoldfastException failure = Failures.of(call, fault, outcome);
            failure.addSuppressed(fromPolicy);
            return failure;
          });
    }
  }

  /** Starts the clock of an attempt that may be given up while its connection lives. */
  void timeAttempt(Call<?> call, Conduit conduit) {
    if (call.isRepeatable() && !call.command.isBlocking()) {
      long nanos = NANOSECONDS.convert(dispatcher.settings.attemptTimeout());
      call.detour().attemptTimer = dispatcher.loop.schedule(nanos, () -> timedOut(call, conduit));
    }
  }

  private void timedOut(Call<?> call, Conduit conduit) {
    String detail =
        "%s gave no reply within the attemptTimeout of %d ms"
            .formatted(conduit.node.address(), dispatcher.settings.attemptTimeout().toMillis());
    Fault fault = Fault.of(Kind.TIMEOUT, detail);
    int retries = call.options.retry().retries();
    conduit.node.reportTrouble();
    if (retries >= 0 && call.detour().failures >= retries) {
      call.abort(fault);
    } else if (conduit.connection.isExpendable()) {
      // A retry on the same connection would only queue behind the first attempt.
      conduit.connection.close(fault);
    } else {
      timeAttempt(call, conduit);
    }
  }

  private void decide(Call<?> call, Stage stage, Fault fault) {
    Detour detour = call.detour();
    RetryPolicy policy = call.options.retry();
    Outcome outcome = Verdict.outcome(call.isWrite(), false, call.isInDoubt());
    HoldfastException error = fault.toException(fault.detail(), outcome);
    boolean retryable = !fault.permanent() && policy.shouldRetry(error);
    if (retryable) {
      Hidden.FAILURE_HANDLER.of(policy).handle(error, detour.failures);
    }
    Verdict verdict =
        Verdict.of(
            stage, call.isWrite(), call.delivery(), retryable, detour.failures, policy.retries());
    if (verdict == Verdict.FAIL) {
      call.abort(fault);
      return;
    }
    Duration delay =
        policy.backoff().delay(detour.failures, detour.lastBackoff, dispatcher.loop.random());
    detour.lastBackoff = delay;
    // The news that sent it here has already woken the others.
    boolean news = fault.kind() == Kind.REROUTE;
    detour.notBefore =
        news ? 0 : CallOptions.plus(dispatcher.loop.now(), NANOSECONDS.convert(delay));
    detour.waitingFor = "its next attempt";
    dispatcher.room.park(call);
    if (!call.errand) {
      dispatcher.events.retrying(call.command.name(), detour.failures, delay, error);
    }
  }

  private boolean redirect(Call<?> call, Conduit conduit, Reply.Failure error) {
    Topology.Redirect target = dispatcher.topology.redirect(conduit.node, error);
    if (target == null) {
      return false;
    }
    if (++call.detour().redirects > MAX_REDIRECTS) {
      String detail = "the nodes do not agree who has its slot (" + error.message() + ")";
      failed(call, Stage.REFUSED, Fault.of(Kind.NO_PRIMARY, detail));
      holdBack(call, conduit);
      return true;
    }
    if (call.slot < 0 || (call.guard == null && call.command.isUntyped())) {
      // Its keys could only be guessed, and the server has now named their slot.
      call.slot = (short) target.slot();
    }
    resend(call, conduit);
    call.detour().ask = target.ask();
    return true;
  }

  /**
   * Keeps a refused call, and so its thread's later ones, in line until those that were already on
   * the connection have been answered. Else a new call could overtake one of their retries.
   */
  private void holdBack(Call<?> call, Conduit conduit) {
    if (call.isOrdered()
        && !call.isAbandoned()
        && !call.command.isBlocking()
        && call.options.lease() == null) {
      call.detour().settling = true;
      conduit.connection.afterPending(
          () -> {
            call.detour().settling = false;
            dispatcher.room.nudge(call);
          });
    }
  }

  /** Returns false if the call has ended. */
  private boolean endAttempt(Call<?> call, Stage stage) {
    if (!call.markIdle(stage == Stage.LOST)) {
      return false;
    }
    Detour detour = call.detour();
    detour.tried |= stage != Stage.UNSENT;
    detour.attemptTimer.cancel();
    detour.ask = null;
    detour.asking = false;
    dispatcher.dropUnconfirmed(call);
    Loan.end(call);
    return true;
  }
}
