package dev.holdfast.cli.drill;

/**
 * The time in which asynchronous replication may lose a write. Times are {@link System#nanoTime()}.
 *
 * @param caughtUp the replicas had every write that was acknowledged before this
 * @param down the primary ran nothing after this...
 * @param replaced ...until this, at the earliest
 */
record Crash(long caughtUp, long down, long replaced) {
  /**
   * Whether the primary can have acknowledged this write before it went down. If not, and the write
   * is lost, then a node acknowledged it that was no longer the primary.
   */
  boolean explains(Write write) {
    return write.end() >= caughtUp && write.start() <= down && write.end() <= replaced;
  }
}
