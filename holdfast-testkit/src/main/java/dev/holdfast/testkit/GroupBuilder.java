package dev.holdfast.testkit;

import java.time.Duration;

/**
 * The settings that the builders of a Sentinel group and a cluster share. Not thread-safe.
 *
 * @param <B> the builder itself
 */
public abstract class GroupBuilder<B extends GroupBuilder<B>> extends NodeBuilder<B> {
  boolean proxied;

  GroupBuilder() {}

  /**
   * Puts a {@link FaultProxy} in front of every server, for a client that uses {@link
   * ServerGroup#addressMap()}. The servers still reach each other directly.
   */
  public B proxies() {
    proxied = true;
    return self();
  }

  static int atLeast(int least, int value, String name) {
    if (value < least) {
      throw new IllegalArgumentException(name + " must be at least " + least + ", not " + value);
    }
    return value;
  }

  static int millis(Duration duration, String name) {
    return atLeast(1, Math.toIntExact(duration.toMillis()), name + ", in milliseconds,");
  }
}
