package dev.holdfast.internal.topology.cluster;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Reply;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Query;
import dev.holdfast.internal.io.Loop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the slot map once. It asks one node, and the next only if that one fails, is slow, or
 * gives a map that is out of date. Owned by the loop.
 */
final class Refresh {
  private static final long PATIENCE = MILLISECONDS.toNanos(300);
  private static final long LIMIT = SECONDS.toNanos(5);

  private final Loop loop;
  private final ArrayDeque<Connection> candidates;
  private final Predicate<SlotMap> isCurrent;
  private final BiConsumer<@Nullable SlotMap, Fault> done;
  private final List<Connection> asked = new ArrayList<>();
  private Loop.Timer timer = Loop.Timer.NONE;
  private Fault fault = Fault.of(Kind.NO_PRIMARY, "no node of the cluster has answered");
  private @Nullable SlotMap outdated;
  private int pending;
  private boolean over;

  /**
   * Prepares one.
   *
   * @param candidates connections that are not yet open
   * @param done gets a map, which is out of date only if no node had a better one; or null and why
   */
  Refresh(
      Loop loop,
      List<Connection> candidates,
      Predicate<SlotMap> isCurrent,
      BiConsumer<@Nullable SlotMap, Fault> done) {
    this.loop = loop;
    this.candidates = new ArrayDeque<>(candidates);
    this.isCurrent = isCurrent;
    this.done = done;
  }

  void askNext() {
    timer.cancel();
    Connection connection = over ? null : candidates.poll();
    if (connection != null) {
      pending++;
      asked.add(connection);
      timer = loop.schedule(PATIENCE, this::askNext);
      connection.open();
      connection.send(
          new Query(SlotMap.QUESTIONS, replies -> answered(connection, replies), this::failed));
    } else if (pending == 0) {
      end(outdated);
    } else if (!over) {
      timer = loop.schedule(LIMIT, () -> end(outdated));
    }
  }

  void cancel() {
    over = true;
    timer.cancel();
    asked.forEach(Connection::close);
  }

  private void answered(Connection connection, List<Reply> replies) {
    if (replies.get(0) instanceof Reply.Failure error) {
      Fault refusal = Fault.server(connection.address(), error);
      failed(List.of("ERR", "NOPERM").contains(error.code()) ? refusal.forGood() : refusal);
      return;
    }
    SlotMap map;
    try {
      map = SlotMap.parse(connection.address(), replies);
    } catch (RuntimeException e) {
      failed(
          Fault.of(
              Kind.PROTOCOL, "cannot read the slots that " + connection.address() + " lists", e));
      return;
    }
    if (isCurrent.test(map)) {
      end(map);
    } else {
      outdated = outdated == null || map.epoch() > outdated.epoch() ? map : outdated;
      pending--;
      askNext();
    }
  }

  private void failed(Fault cause) {
    if (!over) {
      fault = fault.permanent() ? fault : cause;
      pending--;
      askNext();
    }
  }

  private void end(@Nullable SlotMap map) {
    if (!over) {
      cancel();
      done.accept(map, fault);
    }
  }
}
