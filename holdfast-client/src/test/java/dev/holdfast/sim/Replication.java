package dev.holdfast.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A node's data, the log that made it, and its link to a primary. An entry of the log is all that
 * one command, script or transaction changed, so a replica has all of that or none.
 */
final class Replication {
  final List<List<Consumer<Store>>> log = new ArrayList<>();
  Store store = new Store();

  /** Null on a primary. */
  DataNode primary;

  long pausedUntil;

  private final DataNode node;
  private final World world;
  private final Deployment deployment;
  private List<Consumer<Store>> open = new ArrayList<>();
  private boolean linked;

  Replication(DataNode node, Deployment deployment) {
    this.node = node;
    this.world = node.world;
    this.deployment = deployment;
  }

  boolean isLinked() {
    return linked;
  }

  /** Notes a change that has been made here, and that replicas must make too. */
  void record(Consumer<Store> change) {
    open.add(change);
  }

  boolean hasUncommitted() {
    return !open.isEmpty();
  }

  /** Closes the entry, and starts it on its way. Returns false if nothing had changed. */
  boolean commit() {
    if (open.isEmpty()) {
      return false;
    }
    List<Consumer<Store>> entry = open;
    open = new ArrayList<>();
    log.add(entry);
    int length = log.size();
    for (DataNode other : deployment.nodes) {
      if (other.data.primary == node) {
        world.after(deployment.replicationLag(), () -> other.data.receive(node, length));
      }
    }
    return true;
  }

  /** Makes a change that no client asked for. */
  void change(Consumer<Store> change) {
    change.accept(store);
    record(change);
    commit();
    node.retryBlocked();
  }

  /** Returns how many replicas are linked to this node, and have that much of its log. */
  int confirmations(int offset) {
    int count = 0;
    for (DataNode other : deployment.nodes) {
      Replication data = other.data;
      count += data.primary == node && data.linked && data.log.size() >= offset ? 1 : 0;
    }
    return count;
  }

  void follow(DataNode newPrimary) {
    primary = newPrimary;
    unlink();
  }

  /** Breaks its own link, and those of its replicas. */
  void unlink() {
    linked = false;
    deployment.nodes.stream()
        .filter(n -> n.data.primary == node)
        .forEach(n -> n.data.linked = false);
  }

  void wipe() {
    log.clear();
    store = new Store();
  }

  /** Links up if need be, and catches up. A history that has diverged is thrown away. */
  void synchronize() {
    if (primary == null || !canHearPrimary()) {
      return;
    }
    List<List<Consumer<Store>>> theirs = primary.data.log;
    int last = log.size() - 1;
    if (!linked && last >= 0 && !primary.data.has(last, log.get(last))) {
      world.log(() -> node + " throws its data away, and copies " + primary);
      wipe();
      node.refuse(DataNode.LOADING, world.millis(1, 200));
    }
    linked = true;
    receive(primary, theirs.size());
  }

  @SuppressWarnings("ReferenceEquality") // An entry is shared by all the logs that have it.
  boolean has(int index, List<Consumer<Store>> entry) {
    return index < log.size() && log.get(index) == entry;
  }

  private void receive(DataNode from, int length) {
    if (primary != from || !linked || !canHearPrimary()) {
      return;
    }
    while (log.size() < Math.min(length, from.data.log.size())) {
      List<Consumer<Store>> entry = from.data.log.get(log.size());
      entry.forEach(change -> change.accept(store));
      log.add(entry);
    }
    from.retryBlocked();
  }

  private boolean canHearPrimary() {
    return node.isReachable()
        && primary.isReachable()
        && primary.isPrimary()
        && world.now() >= pausedUntil;
  }
}
