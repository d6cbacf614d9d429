package dev.holdfast.internal.dispatch;

import dev.holdfast.Durability;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Refusals;
import dev.holdfast.internal.command.Runner;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.event.Events;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Shard;
import dev.holdfast.internal.topology.Topology;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a call from its caller to a connection, and its reply back. The public methods are for any
 * thread; all else runs on the loop.
 */
public final class Dispatcher {
  final Settings settings;
  final Loop loop;
  final Topology topology;
  final Events events;
  final Inbox inbox;
  final Vetting vetting;
  final Deadlines deadlines;
  final WaitingRoom room;
  final Recovery recovery;
  final Ledgers ledgers;
  final Lanes lanes;
  final Alarms alarms;

  private final Admission admission;
  private final Lookups lookups;
  private final Rehearsals rehearsals = new Rehearsals();
  private final Consumer<Call<?>> take = this::take;
  private long lastOrder;

  @SuppressWarnings("NullAway") // Its parts keep it, and use it only once it is built.
  public Dispatcher(
      Settings settings, Loop loop, Topology topology, Events events, boolean hasDirectLinks) {
    this.settings = settings;
    this.loop = loop;
    this.topology = topology;
    this.events = events;
    this.lookups = new Lookups(topology.isSharded());
    this.vetting = new Vetting(topology, lookups);
    this.admission = new Admission(this);
    this.deadlines = new Deadlines(loop);
    this.alarms = new Alarms(loop);
    this.room = new WaitingRoom(this);
    this.recovery = new Recovery(this);
    this.ledgers = new Ledgers(this);
    this.lanes = new Lanes(this, settings, hasDirectLinks);
    Runnable drain = this::drain;
    this.inbox = new Inbox(() -> loop.execute(drain));
    loop.execute(() -> topology.start(room::wake));
  }

  /** Starts a call. Its future completes on the loop. */
  public <T extends @Nullable Object> CompletableFuture<T> submit(
      Command<T> command, CallOptions options) {
    return start(promise(command, options));
  }

  /** Makes a call, and waits for it. */
  public <T extends @Nullable Object> T run(Command<T> command, CallOptions options) {
    return await(promise(command, options), command);
  }

  /** Returns a runner for each node that {@code first} concerns, which stays on that node. */
  public List<Runner> pinned(Command<?> first, CallOptions options) {
    return Pager.all(this, first, options);
  }

  /** Ends all calls, soon, and removes the ledgers. Then runs {@code done} on the loop. */
  public void close(Runnable done) {
    loop.execute(
        () ->
            lanes.close(
                () -> {
                  inbox.close(take);
                  new Shutdown(this, done).start();
                }));
  }

  <T extends @Nullable Object> Promise<T> promise(Command<T> command, CallOptions options) {
    Promise<T> scattered = topology.isSharded() ? Scatter.of(this, command, options) : null;
    return scattered != null ? scattered : new Call<>(this, command, options);
  }

  <T extends @Nullable Object> Promise<T> start(Promise<T> promise) {
    admission.admit(promise);
    return promise;
  }

  <T extends @Nullable Object> T await(Promise<T> promise, Command<?> name) {
    if (loop.inLoop()) {
      promise.cancel();
      promise.forgo();
      throw Refusals.of(name, Failures.ON_IO_THREAD);
    }
    promise.awaited = true;
    if (Thread.currentThread().isInterrupted()) {
      promise.abort(Promise.INTERRUPTED);
    }
    return start(promise).await();
  }

  /** Starts a call of the client's own, which no bound and no listener counts. */
  void runErrand(Call<?> errand, long deadline) {
    errand.deadline = deadline;
    errand.errand = true;
    errand.start();
    enrol(errand);
    room.park(errand);
  }

  void enrol(Call<?> call) {
    call.order = ++lastOrder;
    deadlines.add(call);
  }

  /** Notes that a write stays on a connection after its call has ended. For any thread. */
  void leftInFlight(Conduit conduit) {
    if (lanes.isEnabled()) {
      lanes.stall();
      loop.execute(() -> lanes.resumeAfter(conduit.connection));
    }
  }

  private void drain() {
    inbox.drain(take);
  }

  private void take(Call<?> call) {
    if (call.isAbandoned()) {
      return;
    }
    if (call instanceof DirectTrip.HandOver trip) {
      trip.arrive();
      return;
    }
    enrol(call);
    if (room.isBehindOthers(call, null)) {
      call.detour().unrouted = true;
    }
    attempt(call);
  }

  /** Sends the call, or has it wait. */
  void attempt(Call<?> call) {
    if (call.detour != null && call.detour.unrouted && !route(call)) {
      return;
    }
    Shard shard = topology.shard(call.slot);
    Prerequisite prerequisite = rehearsals.awaitedBy(call);
    if (prerequisite == null && call.guard != null) {
      prerequisite = ledgers.awaitedBy(call, call.guard);
    }
    if (prerequisite != null) {
      prerequisite.add(call);
      room.park(call);
    } else if (!parkIfBlocked(call, shard)) {
      send(call, shard);
    }
  }

  /** Returns whether the call's traits are now known, and it may go on. */
  private boolean route(Call<?> call) {
    Prerequisite question = lookups.awaitedBy(call);
    if (question != null) {
      question.add(call);
    }
    if (question != null || room.isBehindOthers(call, null)) {
      room.park(call);
      return false;
    }
    call.detour().unrouted = false;
    return vetting.passes(call);
  }

  private boolean parkIfBlocked(Call<?> call, Shard shard) {
    if (call.isHeldAt(shard)) {
      call.detour().waitingFor = Failures.HELD;
    } else if (room.isBehindOthers(call, shard)) {
      call.detour().waitingFor = "an earlier call of its thread";
    } else {
      return false;
    }
    room.park(call);
    return true;
  }

  private void send(Call<?> call, Shard home) {
    Shard shard = home;
    if (call.detour != null) {
      call.detour.waitingFor = null;
      shard = call.detour.ask == null ? home : call.detour.ask;
    }
    Lease lease = call.options.lease();
    if (lease != null && lease.isHeld() && lease.carry(call)) {
      return;
    }
    Node node = call.options.replica() && shard == home ? shard.replica() : shard.primary();
    Pin pin = call.options.pin();
    if (pin != null) {
      node = pin.node(node, call);
      if (node == null) {
        return;
      }
    }
    if (call.command.isBlocking() || (lease != null && !lease.isHeld())) {
      Loan.take(call, shard, node);
      return;
    }
    // A read keeps its place among the durable writes that its thread has not waited for.
    boolean durable = call.isWrite() || (call.isOrdered() && !call.options.replica());
    Durability durability = durable ? call.options.durability() : Durability.NONE;
    Conduit.of(node.shared(durability), shard, node, this).send(call);
  }

  /** Takes the last look before a call is written. Returns whether it may be. */
  boolean claim(Call<?> call, Conduit conduit) {
    if (call.isGivenUp()) {
      return false;
    }
    if (conduit.shard.isReplaced()) {
      call.unsent(conduit.replaced());
      return false;
    }
    if ((conduit.shard.isHeld() || !room.isEmpty())
        && parkIfBlocked(call, topology.shard(call.slot))) {
      Loan.end(call);
      return false;
    }
    if (!settings.attemptTimeout().isZero()) {
      recovery.timeAttempt(call, conduit);
    }
    return call.markSent();
  }

  /** Takes a call's reply. */
  void answered(Call<?> call, Conduit conduit, Reply reply) {
    if (call.detour != null) {
      call.detour.attemptTimer.cancel();
    }
    if (reply instanceof Reply.Failure error) {
      recovery.refused(call, conduit, error);
    } else if (!call.isWrite() || changedNothing(call, reply)) {
      succeed(call, conduit, reply);
    } else if (conduit.shard.isReplaced() && !call.isAbandoned()) {
      call.lost(conduit.replaced());
    } else if (!call.isAbandoned() && Confirmer.isNeeded(call, conduit.shard)) {
      conduit.confirmer().add(call, reply);
    } else {
      succeed(call, conduit, reply);
    }
  }

  void succeed(Call<?> call, Conduit conduit, Reply reply) {
    if (call.detour != null) {
      call.detour.unconfirmed = null;
      if (call.detour.loan != null) {
        call.detour.loan.succeeded();
      }
    }
    Pin pin = call.options.pin();
    if (pin != null && !pin.confirm(conduit.node, call)) {
      return;
    }
    if (!call.succeed(reply)) {
      reportIfPop(call, reply);
    }
  }

  /** Lets go of a call that has just ended. For any thread. */
  void ended(Call<?> call) {
    if (!loop.inLoop()) {
      loop.execute(() -> ended(call));
      return;
    }
    if (call.order == 0) {
      return;
    }
    deadlines.remove(call);
    if (call.guard != null) {
      call.guard.dropTicket();
    }
    Detour detour = call.detour;
    if (detour != null) {
      room.leave(call);
      detour.attemptTimer.cancel();
      if (detour.prerequisite != null) {
        detour.prerequisite.remove(call);
      }
      Loan.end(call);
      dropUnconfirmed(call);
    }
  }

  /** Forgets a reply that its caller will not get. */
  void dropUnconfirmed(Call<?> call) {
    Reply reply = call.detour().unconfirmed;
    call.detour().unconfirmed = null;
    if (reply != null) {
      reportIfPop(call, reply);
    }
  }

  /** A pop that timed out, or a transaction whose watch did not hold. */
  private static boolean changedNothing(Call<?> call, Reply reply) {
    return reply.isNull() && (call.command.isBlocking() || call instanceof Transaction);
  }

  private void reportIfPop(Call<?> call, Reply reply) {
    if (call.command.isBlocking() && call.isWrite() && !reply.isNull()) {
      events.abandonedPop(call.command.name(), reply);
    }
  }
}
