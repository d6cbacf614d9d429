package dev.holdfast.internal.connection;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.io.Network;

/** All that it takes to connect to one side: the data nodes, or the sentinels. */
public record Dialer(Loop loop, Network network, Endpoint endpoint, EventListener events) {
  private static final EventListener DEAF = new EventListener() {};

  /** Returns a connection, not yet opened, to an address that the user gave. */
  public Connection toSeed(Address address) {
    return new Connection(this, new Target(address, false, false));
  }

  /** Returns a connection, not yet opened, to an address that a server announced. */
  public Connection toAnnounced(Address address) {
    return new Connection(this, new Target(address, true, false));
  }

  Dialer withoutEvents() {
    return new Dialer(loop, network, endpoint, DEAF);
  }
}
