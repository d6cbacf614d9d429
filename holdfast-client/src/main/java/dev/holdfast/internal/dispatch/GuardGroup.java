package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Reply;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Request;
import dev.holdfast.internal.ledger.GuardScript;
import dev.holdfast.internal.ledger.Guardable;
import dev.holdfast.internal.resp.RespWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * The exactly-once calls that are queued on a connection at one moment, and travel together. Simple
 * reads between them ride along, which keeps their order without cutting the group in two. Owned by
 * the loop.
 */
final class GuardGroup implements Request {
  private static final int MAX_BYTES = 256 << 10;

  private final Conduit conduit;
  private final Call<?> first;
  private final List<Call<?>> members = new ArrayList<>();

  /** More than one only where retries have left gaps between the sequence numbers. */
  private final ArrayDeque<GuardRun> runs = new ArrayDeque<>(1);

  private long bytes;
  private int weight = 1;

  GuardGroup(Conduit conduit, Call<?> first) {
    this.conduit = conduit;
    this.first = first;
    members.add(first);
    bytes = first.size();
  }

  boolean tryJoin(Call<?> call) {
    Guard guard = call.guard;
    boolean fits =
        members.size() < GuardScript.MAX_SHARED_STEPS
            && bytes + call.size() <= MAX_BYTES
            && call.slot == first.slot
            && isSociable(first)
            && isSociable(call)
            && (guard == null
                ? Guardable.rider(call.command) != null && call.detour == null
                : guard.ledger == requireNonNull(first.guard).ledger);
    if (fits) {
      members.add(call);
      bytes += call.size();
    }
    return fits;
  }

  private static boolean isSociable(Call<?> call) {
    Guard guard = call.guard;
    return !(call instanceof Transaction)
        && (call.detour == null || call.detour.ask == null)
        && (guard == null || (!guard.alone && guard.plan.steps().size() == 1));
  }

  @Override
  public int writeTo(RespWriter out) {
    conduit.seal(this);
    int replies = 0;
    GuardRun run = null;
    for (Call<?> call : members) {
      if (!conduit.dispatcher.claim(call, conduit)) {
        continue;
      }
      if (run == null || !run.tryAdd(call)) {
        run =
            new GuardRun(
                conduit, requireNonNull(requireNonNull(first.guard).ledger), !isSociable(call));
        run.tryAdd(call);
        runs.add(run);
      }
    }
    for (GuardRun each : runs) {
      replies += each.writeTo(out);
    }
    weight = Math.max(1, members.size() / Math.max(1, replies));
    return replies;
  }

  @Override
  public void replied(Reply reply) {
    GuardRun run = runs.element();
    Reply whole = run.collect(reply);
    if (whole != null) {
      runs.remove();
      run.answer(whole);
    }
  }

  @Override
  public void unsent(Fault fault) {
    conduit.seal(this);
    members.forEach(call -> call.unsent(fault));
  }

  @Override
  public void lost(Fault fault) {
    runs.forEach(run -> run.lose(fault));
  }

  @Override
  public boolean isAbandoned() {
    boolean abandoned = members.stream().allMatch(Call::isAbandoned);
    if (abandoned) {
      conduit.seal(this); // It is about to be dropped, and nobody may join it then.
    }
    return abandoned;
  }

  @Override
  public boolean isWrite() {
    return true;
  }

  @Override
  public int size() {
    return (int) bytes;
  }

  @Override
  public int weight() {
    return weight;
  }
}
