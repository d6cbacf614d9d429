package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.CodecException;
import dev.holdfast.Delivery;
import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Request;
import dev.holdfast.internal.event.Events;
import dev.holdfast.internal.resp.RespWriter;
import dev.holdfast.internal.topology.Budget;
import dev.holdfast.internal.topology.Shard;
import dev.holdfast.internal.topology.Topology;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One command on its way: its future, its request on a connection, and how far it has got.
 *
 * <p>The loop owns it, except that any thread may end it. One atomic state settles that race: a
 * call that is ended while {@code IDLE} is never written, and one that is ended while {@code SENT}
 * is in doubt.
 */
class Call<T extends @Nullable Object> extends Promise<T> implements Request {
  private static final int NEW = 0;
  private static final int IDLE = 1;
  private static final int SENT = 2;
  private static final int ENDED = 3;

  /** Sent by its own thread, over a lane. The loop does not know of it; its trip has its room. */
  private static final int DIRECT = 4;

  private static final VarHandle STATE;

  static {
    try {
      STATE = MethodHandles.lookup().findVarHandle(Call.class, "state", int.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  final Command<T> command;
  final CallOptions options;

  // Set before it starts.
  @Nullable Budget budget;
  boolean countsAsCall;
  boolean stallsLanes;
  boolean errand;
  Events.@Nullable Trace trace;
  short slot = Topology.ANY_SLOT;
  @Nullable Guard guard;

  /** Its place among all calls. Zero until the loop has taken it. */
  long order;

  // Its neighbours, first in the Inbox and then in the Deadlines.
  @Nullable Call<?> previous;
  @Nullable Call<?> next;

  /** Where its latest attempt went. */
  @Nullable Conduit conduit;

  @Nullable Detour detour;

  private volatile int state;

  /** Whether an earlier attempt may have run. Written before the state, and read after it. */
  private boolean doubt;

  Call(Dispatcher dispatcher, Command<T> command, CallOptions options) {
    super(dispatcher);
    this.command = command;
    this.options = options;
  }

  List<Command<?>> commands() {
    return List.of(command);
  }

  @Override
  public int size() {
    return command.size();
  }

  @Override
  public boolean isWrite() {
    return command.isWrite();
  }

  boolean isUnlearned() {
    return command.isUnlearned();
  }

  /** Returns whether its thread may have later calls on the way, which must not overtake it. */
  final boolean isOrdered() {
    return !awaited && !options.isUnordered();
  }

  /** Returns whether it must wait for the failover of {@code shard}. Reads go on meanwhile. */
  final boolean isHeldAt(@Nullable Shard shard) {
    return shard != null && shard.isHeld() && isWrite();
  }

  /** Returns the delivery that it really has: only a guard can give exactly once. */
  final Delivery delivery() {
    boolean unguarded = options.delivery() == Delivery.EXACTLY_ONCE && guard == null;
    return unguarded ? Delivery.AT_MOST_ONCE : options.delivery();
  }

  final Detour detour() {
    if (detour == null) {
      detour = new Detour();
    }
    return detour;
  }

  // ---- How far it has got

  /** A part that was split off late keeps the deadline that it was given. */
  final void startClock(long now) {
    if (deadline == 0) {
      deadline = options.deadline(now, blockMillis());
    }
  }

  @Override
  final void enlist(List<Call<?>> calls, long now) {
    startClock(now);
    calls.add(this);
  }

  /** Returns false if it was ended first. */
  final boolean start() {
    return STATE.compareAndSet(this, NEW, IDLE);
  }

  /** Returns false if it was ended first: then it must not be written. */
  final boolean markSent() {
    return STATE.compareAndSet(this, IDLE, SENT);
  }

  final boolean markDirect() {
    return STATE.compareAndSet(this, NEW, DIRECT);
  }

  final boolean markTakenOver() {
    return STATE.compareAndSet(this, DIRECT, SENT);
  }

  /** Notes that the attempt is over. Returns false if the call has ended. */
  final boolean markIdle(boolean mayHaveRun) {
    doubt |= mayHaveRun && isWrite();
    return STATE.compareAndSet(this, SENT, IDLE) || state == IDLE;
  }

  /** Notes that the ledger has accounted for every attempt. */
  final void clearDoubt() {
    doubt = false;
  }

  final boolean isInDoubt() {
    return doubt;
  }

  final boolean isSent() {
    return state == SENT || state == DIRECT;
  }

  @Override
  public final boolean isAbandoned() {
    return state == ENDED;
  }

  /** Also true in the moment between a future's completion from outside, and the cancel. */
  final boolean isGivenUp() {
    return isAbandoned() || isDone() || (parent != null && parent.isDone());
  }

  // ---- Its ending

  /** Returns false if it had ended already. */
  @SuppressWarnings("unchecked") // An awaited call holds its raw reply until await() decodes it.
  final boolean succeed(Reply reply) {
    if (end(false) == ENDED) {
      return false;
    }
    if (awaited) {
      settle((T) reply, null);
      return true;
    }
    T value;
    try {
      value = decodeAndReport(reply);
    } catch (CodecException e) {
      settleWith(e);
      return true;
    }
    settle(value, null);
    return true;
  }

  @Override
  final T await() {
    return decodeAndReport((Reply) requireNonNull(super.await()));
  }

  private T decodeAndReport(Reply reply) {
    T value;
    try {
      value = decode(command, reply);
    } catch (CodecException e) {
      report(e);
      throw e;
    }
    report(null);
    return value;
  }

  @Override
  final void abort(Fault fault) {
    fail(outcome -> Failures.of(this, fault, outcome));
  }

  @Override
  final void expire() {
    abort(Failures.timeout(this));
  }

  @Override
  final void cancel() {
    fail(outcome -> Failures.cancellation(this, outcome));
  }

  /** Ends it with the failure that suits the outcome that it has at this moment. */
  final void fail(Function<Outcome, Throwable> failure) {
    int before = end(true);
    if (before != ENDED) {
      boolean sent = before == SENT || before == DIRECT;
      Throwable cause = failure.apply(Verdict.outcome(isWrite(), sent, doubt));
      report(cause);
      settleWith(cause);
    }
  }

  /** The connection that it had to use is gone. */
  void leaseLost() {
    abort(Fault.of(Fault.Kind.CONNECTION, "the connection that it needs was lost"));
  }

  /** Gives back what its admission took. Called once. */
  final void releaseRoom() {
    if (budget != null) {
      budget.release(countsAsCall, size());
    }
    if (stallsLanes) {
      dispatcher.lanes.resume();
    }
  }

  private int end(boolean failing) {
    int before = (int) STATE.getAndSet(this, ENDED);
    if (before != IDLE && before != SENT) {
      return before;
    }
    if (failing && before == SENT && conduit != null && isWrite()) {
      dispatcher.leftInFlight(conduit);
    }
    releaseRoom();
    dispatcher.ended(this);
    return before;
  }

  private void report(@Nullable Throwable failure) {
    if (trace != null) {
      trace.finish(failure);
    }
  }

  static <T extends @Nullable Object> T decode(Command<T> command, Reply reply) {
    try {
      return command.decode(reply);
    } catch (Throwable e) {
      String message = command.name() + " ran, but its reply could not be decoded: " + e;
      throw new CodecException(message, Outcome.APPLIED, e);
    }
  }

  // ---- As a request

  @Override
  public final int writeTo(RespWriter out) {
    Conduit via = requireNonNull(conduit);
    via.adapt(command);
    if (!dispatcher.claim(this, via)) {
      return 0;
    }
    return via.writeAsking(this, out) + writeCommands(via, out);
  }

  /** Returns how many replies to expect. */
  int writeCommands(Conduit via, RespWriter out) {
    // If the server had forgotten the hash, a later call of the same thread could overtake.
    via.write(command, out, !isOrdered());
    return 1;
  }

  @Override
  public final void replied(Reply reply) {
    if (detour != null && detour.asking) {
      detour.asking = false;
      return;
    }
    Reply whole = collect(reply);
    if (whole != null) {
      dispatcher.answered(this, requireNonNull(conduit), whole);
    }
  }

  /** Returns the call's reply once {@code reply} has completed it, and until then null. */
  @Nullable Reply collect(Reply reply) {
    return reply;
  }

  @Override
  public final void unsent(Fault fault) {
    dispatcher.recovery.failed(this, Verdict.Stage.UNSENT, fault);
  }

  @Override
  public final void lost(Fault fault) {
    dispatcher.recovery.failed(this, Verdict.Stage.LOST, fault);
  }

  @Override
  public final boolean isRepeatable() {
    return isAbandoned() || Verdict.mayRepeat(isWrite(), delivery());
  }

  @Override
  public final boolean prefersText() {
    return command.prefersText() && !command.isWrite();
  }

  @Override
  public final long blockMillis() {
    return command.blockMillis();
  }
}
