package dev.holdfast.internal.connection;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import dev.holdfast.SocketOptions;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.io.Network;
import java.time.Duration;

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

  /** A lane is never pinged, and nobody need hear that a server has refused one. */
  Dialer forLane(Network direct) {
    Endpoint e = endpoint;
    SocketOptions socket = e.socket().withHealthCheck(Duration.ZERO);
    Endpoint quiet =
        new Endpoint(
            e.side(),
            e.credentials(),
            e.database(),
            e.clientName(),
            e.resp3(),
            socket,
            e.tls(),
            e.limits(),
            e.addressMapping());
    return new Dialer(loop, direct, quiet, DEAF);
  }

  Dialer withoutEvents() {
    return new Dialer(loop, network, endpoint, DEAF);
  }
}
