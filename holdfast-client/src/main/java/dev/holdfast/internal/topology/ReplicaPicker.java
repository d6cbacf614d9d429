package dev.holdfast.internal.topology;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Address;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.io.Loop;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Picks a replica at random, and keeps it until it fails or is disconnected. Owned by the loop. */
public final class ReplicaPicker {
  /** How long a replica that failed is passed over, whatever the servers say of it. */
  private static final long SHUNNED = SECONDS.toNanos(2);

  private final Loop loop;
  private final Function<Address, Node> factory;
  private final Map<Address, Node> nodes = new LinkedHashMap<>();
  private final Map<Address, Long> shunnedUntil = new HashMap<>();
  private List<Address> candidates = List.of();
  private @Nullable Node current;
  private boolean readsFromPrimary;

  public ReplicaPicker(Loop loop, Function<Address, Node> factory) {
    this.loop = loop;
    this.factory = factory;
  }

  /** Returns {@code primary} if no replica is fit. */
  public Node pick(Node primary) {
    if (current == null && !candidates.isEmpty()) {
      long now = loop.now();
      shunnedUntil.values().removeIf(until -> until <= now);
      List<Address> fit = candidates.stream().filter(a -> !shunnedUntil.containsKey(a)).toList();
      if (!fit.isEmpty()) {
        current = nodes.computeIfAbsent(fit.get(loop.random().nextInt(fit.size())), factory);
      }
    }
    readsFromPrimary = current == null;
    return current == null ? primary : current;
  }

  /** Takes the replicas that are fit now. Reads in flight on any other go elsewhere. */
  public void update(List<Address> fit) {
    candidates = fit;
    for (Node node : List.copyOf(nodes.values())) {
      if (!fit.contains(node.address())) {
        drop(
            node,
            Fault.of(Fault.Kind.REROUTE, node.address() + " is no longer a replica to read from"));
      }
    }
  }

  /** Gives up a replica that has failed. Returns false if {@code node} is none of its own. */
  public boolean shun(Node node) {
    if (nodes.get(node.address()) != node) {
      return false;
    }
    shunnedUntil.put(node.address(), loop.now() + SHUNNED);
    drop(node, Fault.of(Fault.Kind.REROUTE, "the replica " + node.address() + " has failed"));
    return true;
  }

  /** Disconnects one role. The replica role includes the primary only while it reads from it. */
  public void disconnect(boolean replica, Node primary) {
    if (!replica || readsFromPrimary) {
      readsFromPrimary = false;
      primary.disconnect();
    }
    if (replica) {
      current = null;
      List.copyOf(nodes.values()).forEach(Node::disconnect);
    }
  }

  public void close(Fault fault) {
    candidates = List.of();
    List.copyOf(nodes.values()).forEach(node -> drop(node, fault));
  }

  private void drop(Node node, Fault fault) {
    nodes.remove(node.address());
    if (current == node) {
      current = null;
    }
    node.close(fault);
  }
}
