package dev.holdfast.internal.topology;

import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.connection.Target;

/** One server, in both roles. */
public final class Standalone implements Topology, Shard {
  private final Node node;
  private final Budget budget;

  public Standalone(Settings settings, Dialer dialer) {
    Target target = new Target(settings.seeds().get(0), false, false);
    node = new Node(dialer, target, new Node.Owner() {}, settings.maxDedicatedConnections());
    budget = new Budget(settings);
  }

  @Override
  public void start(Runnable news) {}

  @Override
  public Shard shard(int slot) {
    return this;
  }

  @Override
  public Budget budget() {
    return budget;
  }

  @Override
  public Node primary() {
    return node;
  }

  @Override
  public void disconnect(boolean replica) {
    node.disconnect();
  }

  @Override
  public void close() {
    node.close(Fault.CLIENT_CLOSED);
  }
}
