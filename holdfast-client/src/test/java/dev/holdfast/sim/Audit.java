package dev.holdfast.sim;

import dev.holdfast.CallTimeoutException;
import dev.holdfast.ClientClosedException;
import dev.holdfast.CodecException;
import dev.holdfast.Delivery;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.OverloadedException;
import dev.holdfast.ProtocolException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Compares what callers were told with what the servers did. */
final class Audit {
  /** Ids are six digits from here, which no other word of a command is. */
  private static final int FIRST_ID = 700_000;

  private static final int ID_LENGTH = 6;

  private record Group(List<Op> ops, boolean atomic, CompletableFuture<?> whole) {}

  private final World world;
  private final Deployment deployment;
  private final List<Op> ops = new ArrayList<>();
  private final List<Group> batches = new ArrayList<>();
  private int pending;

  Audit(World world, Deployment deployment) {
    this.world = world;
    this.deployment = deployment;
  }

  Op newOp(Op.Kind kind, String tag, Client.View view) {
    Op op = new Op(Integer.toString(FIRST_ID + ops.size()), kind, tag, view);
    world.log(() -> "call " + op);
    ops.add(op);
    pending++;
    return op;
  }

  void batch(List<Op> members, boolean atomic, CompletableFuture<?> whole) {
    batches.add(new Group(members, atomic, whole));
  }

  /** Returns the operation whose id is this word, or ends this key; or null. */
  Op find(String word) {
    int at = word.length() - ID_LENGTH;
    if (at < 0 || !word.startsWith("700", at) || (at > 0 && word.charAt(at - 1) != ':')) {
      return null;
    }
    return ops.get(Integer.parseInt(word.substring(at)) - FIRST_ID);
  }

  boolean isQuiet() {
    return pending == 0;
  }

  /**
   * Returns whether a client has a write on an open connection, perhaps of a call that has ended.
   */
  boolean awaitsReply(Client client) {
    return ops.stream()
        .filter(op -> op.isWrite() && op.view.client() == client)
        .flatMap(op -> op.attempts.stream())
        .anyMatch(sent -> sent.answeredAt == Long.MAX_VALUE && !sent.link.isClosed());
  }

  List<Op> unfinished() {
    return ops.stream().filter(op -> !op.ended).toList();
  }

  // ---- As things happen

  void sent(Sent request) {
    for (Op op : request.ops) {
      op.attempts.add(request);
      if (op.ended) {
        world.fail(Rule.TRUE_OUTCOME, op + " was sent after it had ended");
      }
    }
    if (request.ops.stream().anyMatch(Op::isWrite) || JobQueue.isWrite(request)) {
      request.link.client.knowledge.checkWrite(request);
    }
  }

  void wrote(DataNode node, Sent request, List<String> command, Object reply) {
    Op op = find(command.get(command.get(0).equals("BLPOP") ? 1 : command.size() - 1));
    if (op == null || !op.key.equals(command.get(1))) {
      return;
    }
    Execution run = new Execution(op, node, request, reply.toString());
    world.log(() -> node + " runs " + op.id + " from " + run);
    boolean inThisHistory = node.data.store.history(op.key).stream().anyMatch(e -> e.op() == op);
    switch (op.view.delivery()) {
      case AT_MOST_ONCE -> require(!op.ran(), Rule.NEVER_TWICE, op, "ran twice");
      case AT_LEAST_ONCE -> world.countIf(op.ran(), Situation.AT_LEAST_ONCE_RAN_TWICE);
      case EXACTLY_ONCE -> {
        require(!inThisHistory, Rule.NEVER_TWICE, op, "ran twice on the same data");
        world.countIf(op.ran(), Situation.EXACTLY_ONCE_RAN_AGAIN_AFTER_ROLLBACK);
      }
    }
    op.executions.add(run);
    world.countIf(op.ended, Situation.RAN_AFTER_ITS_CALL_ENDED);
    world.countIf(request.link.isClosed(), Situation.RAN_AFTER_ITS_LINK_CLOSED);
    world.countIf(node != deployment.primaryOf(op.key), Situation.WRITE_RAN_ON_REPLACED_PRIMARY);
    Consumer<Store> note =
        store -> {
          if (op.kind != Op.Kind.POP) {
            store.create(op.key).history.add(run);
          }
          op.copies++;
        };
    note.accept(node.data.store);
    node.data.record(note);
  }

  void ended(Op op, String result, Throwable failure) {
    world.log(
        () -> op.id + " ends: " + (failure == null ? result : Outcome.of(failure) + " " + failure));
    op.ended = true;
    op.result = result;
    op.failure = failure;
    pending--;
    if (failure != null) {
      failed(op, failure);
    } else if (!op.isWrite()) {
      require(op.key.equals(result), Rule.OWN_REPLY, op, "got a reply that is not its own");
    } else if (op.kind != Op.Kind.POP || !result.equals("null")) {
      acknowledged(op);
    }
  }

  private void failed(Op op, Throwable failure) {
    Outcome outcome = Outcome.of(failure);
    boolean cancelled = failure instanceof CancellationException;
    Throwable fault = failure instanceof OutcomeUnknownException ? failure.getCause() : failure;
    world.countIf(fault instanceof CallTimeoutException, Situation.TIMED_OUT);
    world.countIf(fault instanceof OverloadedException, Situation.OVERLOADED);
    world.countIf(fault instanceof ClientClosedException, Situation.CLOSED_WITH_CALLS_PENDING);
    require(cancelled || failure instanceof HoldfastException, Rule.NO_CRASH, op, "failed oddly");
    require(!(fault instanceof ProtocolException), Rule.OWN_REPLY, op, "lost track of replies");
    if (fault instanceof CodecException) {
      world.count(Situation.REPLY_UNDECODABLE);
      require(fault.getCause() instanceof AssertionError, Rule.OWN_REPLY, op, "got an odd reply");
    }
    if (outcome == Outcome.UNKNOWN) {
      boolean plain = cancelled || failure instanceof OutcomeUnknownException;
      require(plain, Rule.TRUE_OUTCOME, op, "is unknown, and its exception's type hides that");
    } else if (outcome != Outcome.NOT_APPLIED && op.isWrite()) {
      require(op.ran(), Rule.TRUE_OUTCOME, op, "is said to be applied, and has not run");
    }
  }

  private void acknowledged(Op op) {
    require(op.ran(), Rule.TRUE_OUTCOME, op, "succeeded, and has not run");
    for (Execution run : op.executions) {
      op.acknowledged = run.result().equals(op.result) ? run : op.acknowledged;
    }
    require(op.acknowledged != null, Rule.OWN_REPLY, op, "got a reply that is not its own");
    if (op.acknowledged == null) {
      return;
    }
    world.count(op.kind == Op.Kind.POP ? Situation.POP_SERVED : Situation.WRITE_ACKNOWLEDGED);
    world.countIf(
        op.view.delivery() == Delivery.EXACTLY_ONCE
            && op.acknowledged.request().answeredAt == Long.MAX_VALUE,
        Situation.ANSWERED_FROM_THE_LEDGER);
    boolean replicated = op.copies > op.view.durability().minReplicas();
    require(replicated, Rule.DURABLE, op, "was acknowledged before enough replicas had it");
    // Only a write that every replica has is safe. A replica that was missed may not be counted.
    int replicas = deployment.replicasOfEach();
    boolean allCounted =
        deployment instanceof SentinelService
            && !deployment.nodeWasMissed
            && op.acknowledged.node() == deployment.nodes.get(0)
            && deployment.failovers <= 1;
    int promotable = allCounted && op.view.durability().waitsForAll() ? replicas : 0;
    op.mustSurvive = Math.max(op.view.durability().minReplicas(), promotable) == replicas;
  }

  // ---- At the end, when every late request has arrived

  /** With {@code calm}, the only fault was one failover by hand. */
  void finish(boolean calm) {
    ops.stream().filter(Op::isWrite).forEach(this::checkOutcome);
    batches.forEach(this::checkBatch);
    for (Op op : ops) {
      if (op.acknowledged != null && op.kind != Op.Kind.POP && !deployment.wiped) {
        checkSurvival(op, calm && op.view.client().watches);
      }
    }
    for (String tag : Deployment.TAGS) {
      for (String key : List.of(tag + ":log", tag + ":sum")) {
        checkOrder(deployment.primaryOf(key).data.store.history(key));
      }
    }
  }

  private void checkOutcome(Op op) {
    Outcome outcome = op.failure == null ? null : Outcome.of(op.failure);
    if (outcome == Outcome.NOT_APPLIED) {
      world.count(Situation.WRITE_NOT_APPLIED);
      require(!op.ran(), Rule.TRUE_OUTCOME, op, "is said not to be applied, and ran");
    } else if (outcome == Outcome.UNKNOWN) {
      world.count(op.ran() ? Situation.UNKNOWN_AND_RAN : Situation.UNKNOWN_AND_DID_NOT_RUN);
      require(!op.attempts.isEmpty(), Rule.TRUE_OUTCOME, op, "is unknown, and was never sent");
    } else if (outcome == null && op.acknowledged == null) {
      boolean mayRepeat = op.view.delivery() == Delivery.AT_LEAST_ONCE;
      require(mayRepeat || !op.ran(), Rule.TRUE_OUTCOME, op, "found nothing, and took an element");
    }
  }

  private void checkBatch(Group batch) {
    Op first = batch.ops().get(0);
    require(batch.whole().isDone(), Rule.BOUNDED, first, "is in a batch that never ended");
    Throwable failure = batch.whole().handle((value, thrown) -> thrown).getNow(null);
    Outcome outcome = failure == null ? Outcome.APPLIED : Outcome.of(failure);
    List<Op> writes = batch.ops().stream().filter(Op::isWrite).toList();
    long ran = writes.stream().filter(Op::ran).count();
    boolean truthful =
        switch (outcome) {
          case NOT_APPLIED -> ran == 0;
          case APPLIED -> ran == writes.size();
          case PARTLY_APPLIED -> ran > 0 && ran < writes.size();
          case UNKNOWN -> !writes.isEmpty();
        };
    require(truthful, Rule.TRUE_OUTCOME, first, "is in a batch that is wrongly " + outcome);
    world.countIf(outcome == Outcome.PARTLY_APPLIED, Situation.BATCH_PARTLY_APPLIED);
    world.countIf(batch.atomic() && failure == null, Situation.TRANSACTION_COMMITTED);
  }

  private void checkSurvival(Op op, boolean calm) {
    List<Execution> history = deployment.primaryOf(op.key).data.store.history(op.key);
    boolean survived = history.stream().anyMatch(run -> run.op() == op);
    boolean tested =
        op.acknowledged.node() != deployment.primaryOf(op.key) && deployment.failovers > 0;
    boolean must = op.mustSurvive || calm || deployment.failovers == 0;
    require(survived || !must, Rule.DURABLE, op, "was acknowledged, and is lost");
    world.countIf(!survived, Situation.PLAIN_WRITE_LOST_IN_FAILOVER);
    world.countIf(tested && op.mustSurvive, Situation.DURABLE_WRITE_SURVIVED_FAILOVER);
    world.countIf(tested && calm, Situation.CALM_FAILOVER_LOST_NOTHING);
  }

  /** A write that ended unknown may run at any later time, so only those that succeeded count. */
  private void checkOrder(List<Execution> history) {
    List<Execution> firsts = new ArrayList<>();
    Set<Op> seen = new HashSet<>();
    for (Execution run : history) {
      Op op = run.op();
      if (seen.add(op)
          && !op.blocking
          && op.acknowledged != null
          && history.contains(op.acknowledged)) {
        firsts.add(run);
      }
    }
    for (int i = 0; i < firsts.size(); i++) {
      Execution early = firsts.get(i);
      for (Execution late : firsts.subList(i + 1, firsts.size())) {
        if (early.op().view.redis() != late.op().view.redis() || wasRerouted(late.op(), early)) {
          continue;
        }
        world.countIf(early.op().attempts.size() > 1, Situation.ORDER_CHECKED_ACROSS_A_RETRY);
        if (early.op().id.compareTo(late.op().id) > 0
            && !wasPassedOver(late.op(), early.request())) {
          world.fail(Rule.ORDER, early.op() + " overtook " + late.op().id);
        }
      }
    }
  }

  /** In a cluster, order is promised only among the writes that go to one node. */
  private boolean wasRerouted(Op op, Execution other) {
    // It may have been queued, and never written, for a primary that then gave its slot away.
    boolean slotMoved = op.boundFor != other.op().boundFor && !op.boundFor.isReplaced();
    return deployment instanceof FakeCluster
        && (slotMoved || op.attempts.stream().anyMatch(sent -> sent.link.host != other.node()));
  }

  /** Returns whether the server turned {@code op} away with {@code next} already on its way. */
  private static boolean wasPassedOver(Op op, Sent next) {
    return op.attempts.stream()
        .anyMatch(
            sent ->
                sent.reachedServer
                    && sent.at <= next.at
                    && next.at <= sent.answeredAt
                    && sent.link == next.link);
  }

  private void require(boolean holds, Rule rule, Op op, String otherwise) {
    if (!holds) {
      String heard = op.failure == null ? op.result : op.failure.toString();
      world.fail(rule, op + " " + otherwise + ". Runs: " + op.executions + ". It heard: " + heard);
    }
  }
}
