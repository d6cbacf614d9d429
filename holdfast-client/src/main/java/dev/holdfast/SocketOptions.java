package dev.holdfast;

import dev.holdfast.internal.check.Checks;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How connections are opened, and how a dead one is found. None of this limits a call: its deadline
 * does.
 *
 * <p>Immutable and thread-safe. Each {@code with...} method returns a copy, and throws {@link
 * IllegalArgumentException} for a value that is out of range.
 */
public final class SocketOptions {
  // The most that Linux takes.
  private static final int MAX_KEEP_ALIVE_SECONDS = 32_767;
  private static final int MAX_PROBES = 127;

  private static final SocketOptions DEFAULTS =
      new SocketOptions(
          Duration.ofSeconds(5),
          Duration.ofSeconds(1),
          true,
          new KeepAlive(true, Duration.ofSeconds(1), Duration.ofSeconds(3), 5),
          true);

  private record KeepAlive(boolean on, Duration idle, Duration interval, int probes) {}

  private final Duration connectTimeout;
  private final Duration healthCheck;
  private final boolean silentDrops;
  private final KeepAlive keepAlive;
  private final boolean tcpNoDelay;

  private SocketOptions(
      Duration connectTimeout,
      Duration healthCheck,
      boolean silentDrops,
      KeepAlive keepAlive,
      boolean tcpNoDelay) {
    this.connectTimeout = Checks.zeroOrMore("connectTimeout", connectTimeout);
    this.healthCheck = Checks.zeroOrMore("healthCheck", healthCheck);
    this.silentDrops = silentDrops;
    this.keepAlive = keepAlive;
    this.tcpNoDelay = tcpNoDelay;
  }

  /** Returns the defaults, which each {@code with...} method states. */
  public static SocketOptions defaults() {
    return DEFAULTS;
  }

  /** Limits one attempt to connect, with its handshake. The default is 5 s; zero is no limit. */
  public SocketOptions withConnectTimeout(Duration timeout) {
    return new SocketOptions(timeout, healthCheck, silentDrops, keepAlive, tcpNoDelay);
  }

  /** Pings a connection that has been quiet for this long. The default is 1 s; zero is never. */
  public SocketOptions withHealthCheck(Duration interval) {
    return new SocketOptions(connectTimeout, interval, silentDrops, keepAlive, tcpNoDelay);
  }

  /**
   * Sets whether a connection that owes a reply and stays silent is checked from a second one, and
   * replaced if the server answers there. On by default.
   */
  public SocketOptions withSilentDropDetection(boolean on) {
    return new SocketOptions(connectTimeout, healthCheck, on, keepAlive, tcpNoDelay);
  }

  /** Switches TCP keepalive on or off. On by default. */
  public SocketOptions withKeepAlive(boolean on) {
    return with(new KeepAlive(on, keepAlive.idle, keepAlive.interval, keepAlive.probes));
  }

  /**
   * Switches TCP keepalive on, with these times, where the operating system lets them be set.
   *
   * @param idle how long before the first probe, in whole seconds; 1 s by default
   * @param interval how long between probes, in whole seconds; 3 s by default
   * @param probes how many may go unanswered, from 1 to 127; 5 by default
   */
  public SocketOptions withKeepAlive(Duration idle, Duration interval, int probes) {
    if (probes < 1 || probes > MAX_PROBES) {
      throw new IllegalArgumentException(
          "probes is " + probes + ", but must be from 1 to " + MAX_PROBES + ".");
    }
    return with(new KeepAlive(true, seconds("idle", idle), seconds("interval", interval), probes));
  }

  /** Sets {@code TCP_NODELAY}. On by default. */
  public SocketOptions withTcpNoDelay(boolean on) {
    return new SocketOptions(connectTimeout, healthCheck, silentDrops, keepAlive, on);
  }

  /** Returns the limit on one attempt to connect, or zero for none. */
  public Duration connectTimeout() {
    return connectTimeout;
  }

  /** Returns how long a connection is quiet before it is pinged, or zero for never. */
  public Duration healthCheck() {
    return healthCheck;
  }

  /** Returns whether a silent connection is checked from a second one. */
  public boolean detectsSilentDrops() {
    return silentDrops;
  }

  /** Returns whether TCP keepalive is on. */
  public boolean keepAlive() {
    return keepAlive.on;
  }

  /** Returns the time before the first keepalive probe. */
  public Duration keepAliveIdle() {
    return keepAlive.idle;
  }

  /** Returns the time between keepalive probes. */
  public Duration keepAliveInterval() {
    return keepAlive.interval;
  }

  /** Returns how many keepalive probes may go unanswered. */
  public int keepAliveProbes() {
    return keepAlive.probes;
  }

  /** Returns whether {@code TCP_NODELAY} is set. */
  public boolean tcpNoDelay() {
    return tcpNoDelay;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SocketOptions that
        && connectTimeout.equals(that.connectTimeout)
        && healthCheck.equals(that.healthCheck)
        && silentDrops == that.silentDrops
        && keepAlive.equals(that.keepAlive)
        && tcpNoDelay == that.tcpNoDelay;
  }

  @Override
  public int hashCode() {
    return Objects.hash(connectTimeout, healthCheck, silentDrops, keepAlive, tcpNoDelay);
  }

  @Override
  public String toString() {
    return "SocketOptions[connectTimeout=%s, healthCheck=%s, detectsSilentDrops=%s, %s, tcpNoDelay=%s]"
        .formatted(connectTimeout, healthCheck, silentDrops, keepAlive, tcpNoDelay);
  }

  private SocketOptions with(KeepAlive changed) {
    return new SocketOptions(connectTimeout, healthCheck, silentDrops, changed, tcpNoDelay);
  }

  private static Duration seconds(String name, Duration time) {
    long seconds = Checks.present(name, time).toSeconds();
    if (seconds < 1 || seconds > MAX_KEEP_ALIVE_SECONDS || time.toNanosPart() != 0) {
      throw new IllegalArgumentException(
          "%s is %s, but must be whole seconds, from 1 to %s."
              .formatted(name, time, MAX_KEEP_ALIVE_SECONDS));
    }
    return time;
  }
}
