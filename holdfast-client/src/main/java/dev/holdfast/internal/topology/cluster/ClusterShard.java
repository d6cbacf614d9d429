package dev.holdfast.internal.topology.cluster;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Address;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.connection.Target;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Budget;
import dev.holdfast.internal.topology.ReplicaPicker;
import dev.holdfast.internal.topology.Shard;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One primary of a cluster, for as long as it is one, and its replicas. Owned by the loop. */
final class ClusterShard implements Shard {
  /** A primary that stepped down redirects what it still has. One that froze never will. */
  private static final long LAST_WORDS = SECONDS.toNanos(1);

  final ReplicaPicker picker;
  final Doubt doubt;

  private final Loop loop;
  private final Node primary;
  private final Budget budget;
  private final boolean standIn;
  private List<Address> replicas = List.of();
  private volatile boolean replaced;

  ClusterShard(
      Address address,
      boolean standIn,
      Settings settings,
      Dialer dialer,
      Node.Owner owner,
      Consumer<Runnable> inquiry) {
    int pool = settings.maxDedicatedConnections();
    this.loop = dialer.loop();
    this.primary = new Node(dialer, new Target(address, true, false), owner, pool);
    this.picker =
        new ReplicaPicker(
            loop, replica -> new Node(dialer, new Target(replica, true, true), owner, pool));
    this.doubt = new Doubt(primary, inquiry);
    this.standIn = standIn;
    this.budget = new Budget(settings);
  }

  @Override
  public Budget budget() {
    return budget;
  }

  @Override
  public Node primary() {
    return primary;
  }

  @Override
  public Node replica() {
    return picker.pick(primary);
  }

  @Override
  public boolean isDoubted() {
    return doubt.isRaised() && !replicas.isEmpty();
  }

  @Override
  public void noteAnswer() {
    doubt.answered();
  }

  @Override
  public boolean isStandIn() {
    return standIn;
  }

  @Override
  public boolean isReplaced() {
    return replaced;
  }

  @Override
  public int promotable() {
    return replicas.size();
  }

  Address address() {
    return primary.address();
  }

  List<Address> replicas() {
    return replicas;
  }

  Stream<Address> nodes() {
    return Stream.concat(Stream.of(address()), replicas.stream());
  }

  void update(List<Address> live) {
    replicas = live;
    picker.update(live);
  }

  /** Lets it go, because one of its replicas has taken over, or because it has no slots left. */
  void retire(boolean failedOver) {
    replaced = failedOver;
    Fault fault =
        Fault.of(Fault.Kind.REROUTE, address() + " is no longer the primary of its slots");
    picker.close(fault);
    if (failedOver) {
      primary.recall(fault);
    }
    primary.retire(fault);
    loop.schedule(LAST_WORDS, () -> primary.close(fault));
  }

  void disconnect(boolean replica) {
    picker.disconnect(replica, primary);
  }

  void close(Fault fault) {
    picker.close(fault);
    primary.close(fault);
  }
}
