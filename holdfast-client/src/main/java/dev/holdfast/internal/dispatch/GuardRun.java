package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Reply;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.ledger.GuardReply;
import dev.holdfast.internal.ledger.GuardScript;
import dev.holdfast.internal.ledger.Guardable;
import dev.holdfast.internal.ledger.Ledger;
import dev.holdfast.internal.ledger.PlainReplies;
import dev.holdfast.internal.ledger.Plan;
import dev.holdfast.internal.ledger.Step;
import dev.holdfast.internal.resp.RespWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One run of the guard script: the calls in it, and what its reply means for each. */
final class GuardRun {
  /** Refusals of a whole script that one of its keys can cause. */
  private static final Set<String> OF_ONE_KEY = Set.of("NOPERM", "TRYAGAIN", "ASK");

  private final Conduit conduit;
  private final Dispatcher dispatcher;
  private final Ledger ledger;
  private final boolean unit;
  private final List<Call<?>> calls = new ArrayList<>();
  private final List<Step> steps = new ArrayList<>();

  /**
   * Retained while the script is on its way. If the floor passed it, because its first call was
   * cancelled, the others in it would be refused too, and overtaken.
   */
  private Ledger.@Nullable Ticket first;

  private long next;
  private boolean ordered;
  private @Nullable Multi multi;

  GuardRun(Conduit conduit, Ledger ledger, boolean unit) {
    this.conduit = conduit;
    this.dispatcher = conduit.dispatcher;
    this.ledger = ledger;
    this.unit = unit;
  }

  /** Adds a call, unless its sequence number does not follow the last. */
  boolean tryAdd(Call<?> call) {
    Guard guard = call.guard;
    if (guard == null) {
      steps.add(requireNonNull(Guardable.rider(call.command)));
    } else {
      int count = guard.plan.steps().size();
      if (guard.ticket == null) {
        guard.ticket = ledger.issue(count);
      }
      if (first != null && guard.ticket.first() != next) {
        return false;
      }
      if (first == null) {
        first = guard.ticket;
        first.retain();
      }
      next = guard.ticket.first() + count;
      steps.addAll(guard.fence ? guard.plan.fence() : guard.plan.steps());
    }
    calls.add(call);
    ordered |= call.isOrdered();
    return true;
  }

  /** Returns how many replies to expect. */
  int writeTo(RespWriter out) {
    Call<?> call = calls.get(0);
    if (first == null) {
      // Only riders are left. They need no record, but a number that is not below the floor.
      first = ledger.issue(0);
    }
    GuardScript script = new GuardScript(ledger, first.first(), unit, steps);
    boolean watched = call.options.lease() != null && !requireNonNull(call.guard).fence;
    // If the server had forgotten the hash, a later call of the same thread could overtake.
    boolean byHash = conduit.knows(GuardScript.LUA.sha1()) && !ordered && !watched;
    Runnable write = () -> script.writeTo(out, byHash, dispatcher.settings.data().database());
    int asking = conduit.writeAsking(call, out);
    if (!watched) {
      write.run();
      return asking + 1;
    }
    multi = new Multi(1, Multi.Ending.EXEC);
    return asking + multi.writeAround(out, write);
  }

  /** Returns the script's reply once {@code reply} has completed it, and until then null. */
  @Nullable Reply collect(Reply reply) {
    Detour detour = calls.get(0).detour;
    if (detour != null && detour.asking) {
      detour.asking = false;
      return null;
    }
    if (multi == null) {
      return reply;
    }
    Reply whole = multi.collect(reply);
    return whole instanceof Reply.Array results ? results.elements().get(0) : whole;
  }

  void lose(Fault fault) {
    releaseFirst();
    calls.forEach(call -> call.lost(fault));
  }

  void answer(Reply reply) {
    releaseFirst();
    if (reply.isNull()) {
      dispatcher.succeed(calls.get(0), conduit, reply); // A watched key had changed.
      return;
    }
    if (reply instanceof Reply.Failure error) {
      calls.forEach(call -> turnedAway(call, error));
      return;
    }
    GuardReply guarded;
    try {
      guarded = GuardReply.parse(reply);
    } catch (RuntimeException e) {
      lose(Fault.of(Kind.PROTOCOL, conduit.node.address() + " garbled the guard's reply", e));
      return;
    }
    switch (guarded.status()) {
      case DONE -> deliver(calls.size(), guarded.replies());
      case STOPPED -> stopped(guarded);
      case NO_LEDGER -> calls.forEach(this::ledgerGone);
      case STALE -> calls.forEach(this::resendAlone);
      case UNRECORDED -> calls.forEach(call -> turnedAway(call, guarded.refusal()));
    }
  }

  private void releaseFirst() {
    if (first != null) {
      first.release();
      first = null;
    }
  }

  private void deliver(int count, List<Reply> replies) {
    boolean resp3 = conduit.connection.greeting().resp3();
    for (int i = 0; i < count; i++) {
      Call<?> call = calls.get(i);
      Guard guard = call.guard;
      if (guard == null) {
        dispatcher.answered(call, conduit, PlainReplies.of(call.command, replies.get(i), resp3));
        continue;
      }
      List<Reply> own = unit ? replies : replies.subList(i, i + 1);
      if (guard.fence && Plan.isVoid(own)) {
        call.clearDoubt();
        dispatcher.succeed(call, conduit, new Reply.Null());
        continue;
      }
      List<Reply> results = guard.plan.assemble(own, resp3);
      Reply result = call instanceof Transaction ? new Reply.Array(results) : results.get(0);
      if (result instanceof Reply.Failure error) {
        recordedError(call, error);
      } else {
        dispatcher.answered(call, conduit, result);
      }
    }
  }

  /** The record stands for every attempt, so this is the last word on the call. */
  private void recordedError(Call<?> call, Reply.Failure error) {
    call.clearDoubt();
    call.markIdle(!ServerErrors.provesNotRun(error, call.command.isScript()));
    call.abort(Fault.server(conduit.node.address(), error));
  }

  private void stopped(GuardReply guarded) {
    int refused = unit ? 0 : guarded.replies().size() - 1;
    deliver(refused, guarded.replies());
    dispatcher.answered(calls.get(refused), conduit, guarded.refusal());
    calls.subList(refused + 1, calls.size()).forEach(this::resendAlone);
  }

  private void turnedAway(Call<?> call, Reply.Failure error) {
    if (calls.size() > 1 && OF_ONE_KEY.contains(error.code())) {
      resendAlone(call);
    } else if (error.code().equals("NOPERM")) {
      Fault fault = dispatcher.ledgers.explain(Fault.server(conduit.node.address(), error));
      dispatcher.recovery.failed(call, Verdict.Stage.REFUSED, fault);
    } else {
      if (call.guard != null && OF_ONE_KEY.contains(error.code())) {
        call.guard.alone = true;
      }
      dispatcher.answered(call, conduit, error);
    }
  }

  private void resendAlone(Call<?> call) {
    if (call.guard != null) {
      call.guard.alone = true;
    }
    dispatcher.recovery.resend(call, conduit);
  }

  private void ledgerGone(Call<?> call) {
    dispatcher.ledgers.gone(call, ledger);
    if (call.isInDoubt()) {
      String detail = "the ledger that could tell is gone from " + conduit.node.address();
      Fault last = call.detour().lastFault;
      call.abort(
          last == null
              ? Fault.of(Kind.CONNECTION, detail)
              : last.withDetail(last.detail() + ", and " + detail));
      return;
    }
    if (call.guard != null) {
      call.guard.dropTicket();
    }
    dispatcher.recovery.resend(call, conduit);
  }
}
