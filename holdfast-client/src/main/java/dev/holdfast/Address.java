package dev.holdfast;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a server listens: a host and port, or a Unix socket. A host name stays a name, and is
 * resolved again for each connection. Immutable.
 */
public final class Address {
  private final String host;
  private final int port;

  private Address(String host, int port) {
    this.host = host;
    this.port = port;
  }

  /**
   * Returns the address of a host name, or of an IP address written without brackets.
   *
   * @throws IllegalArgumentException if the host is blank, or the port is not from 1 to 65535
   */
  public static Address of(String host, int port) {
    if (host.isBlank()) {
      throw new IllegalArgumentException("The host is empty.");
    }
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException("The port is " + port + ", but must be from 1 to 65535.");
    }
    return new Address(host, port);
  }

  /**
   * Returns the address of the Unix socket at {@code path}.
   *
   * @throws IllegalArgumentException if the path is blank
   */
  public static Address unix(String path) {
    if (path.isBlank()) {
      throw new IllegalArgumentException("The socket's path is empty.");
    }
    return new Address(path, 0);
  }

  /** Returns the host, or the path of a Unix socket. */
  public String host() {
    return host;
  }

  /** Returns the port, or 0 for a Unix socket. */
  public int port() {
    return port;
  }

  /** Returns whether this is a Unix socket. */
  public boolean isUnix() {
    return port == 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Address that && port == that.port && host.equals(that.host);
  }

  @Override
  public int hashCode() {
    return Objects.hash(host, port);
  }

  /** Returns {@code host:port}, with brackets round an IPv6 address, or the socket's path. */
  @Override
  public String toString() {
    if (isUnix()) {
      return host;
    }
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
