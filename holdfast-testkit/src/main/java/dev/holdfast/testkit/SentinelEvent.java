package dev.holdfast.testkit;

/** Something that a sentinel published. Immutable. */
public final class SentinelEvent {
  private final long nanoTime;
  private final RedisServer sentinel;
  private final String name;
  private final String details;

  SentinelEvent(long nanoTime, RedisServer sentinel, String name, String details) {
    this.nanoTime = nanoTime;
    this.sentinel = sentinel;
    this.name = name;
    this.details = details;
  }

  /** {@link System#nanoTime()} when the event reached this JVM. */
  public long nanoTime() {
    return nanoTime;
  }

  /** The sentinel that published it. */
  public RedisServer sentinel() {
    return sentinel;
  }

  /** Its channel, such as {@code +try-failover}, {@code +promoted-slave} or {@code +sdown}. */
  public String name() {
    return name;
  }

  /** Its message, which says what it is about. */
  public String details() {
    return details;
  }

  @Override
  public String toString() {
    return sentinel + ": " + name + " " + details;
  }
}
