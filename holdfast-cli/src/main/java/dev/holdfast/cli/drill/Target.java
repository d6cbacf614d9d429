package dev.holdfast.cli.drill;

import dev.holdfast.Address;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Where a {@link Subject} finds the servers of one fault. They have no password. Thread-safe. */
public final class Target {
  private final Servers servers;
  private final Map<Address, Address> proxies;
  private final Consumer<String> notes;

  Target(Servers servers, Consumer<String> notes) {
    this.servers = servers;
    this.proxies = servers.proxies();
    this.notes = notes;
  }

  /** Returns whether this is a Sentinel group or a cluster. */
  public Topology topology() {
    return servers.topology();
  }

  /** Returns the sentinels, or the nodes of the cluster. */
  public List<Address> seeds() {
    return servers.seeds();
  }

  /** Returns the name under which the sentinels know the primary. */
  public String serviceName() {
    return Servers.SERVICE;
  }

  /** Returns the seeds and the service's name as a Holdfast URI. */
  public String uri() {
    return servers.group().uri();
  }

  /**
   * Returns the address to connect to for one that the servers announce. A client must send every
   * address through this, since some faults happen in a proxy. An unknown one is returned as it is.
   */
  public Address map(Address announced) {
    return proxies.getOrDefault(announced, announced);
  }

  /** Puts something that the client did, such as {@code "holds its writes"}, on the timeline. */
  public void note(String event) {
    notes.accept(event);
  }
}
