package dev.holdfast.internal.io;

import dev.holdfast.Address;

/** Opens sockets of one kind: to data nodes, or to sentinels, each with their options and TLS. */
public interface Network {
  /**
   * Starts to connect, resolving a name afresh. The caller bounds the time, by closing the link.
   */
  Link connect(Address address, Link.Handler handler);

  /** Returns whether {@link #connectDirect} works. */
  default boolean hasDirectLinks() {
    return false;
  }

  /** Starts to connect a socket that callers can use themselves. */
  default DirectLink connectDirect(Address address, Link.Handler handler) {
    throw new UnsupportedOperationException("This network has no direct links.");
  }
}
