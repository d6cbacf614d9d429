package dev.holdfast.internal.topology;

import dev.holdfast.internal.connection.Node;

/**
 * A primary and its replicas. Owned by the loop.
 *
 * <p>It always names a node. While it knows of none, it names a stand-in that looks for one when it
 * is dialled, and then sends its calls back to be routed again.
 */
public interface Shard {
  /** For {@link #promotable} while no server will say. No number of confirmations reaches it. */
  int UNCOUNTED = Integer.MAX_VALUE;

  /** For any thread. */
  Budget budget();

  Node primary();

  /** Returns the replica to read from, or the primary if there is none. */
  default Node replica() {
    return primary();
  }

  /** Returns whether the primary is being replaced, so that writes must wait. */
  default boolean isHeld() {
    return false;
  }

  /** Returns whether a successor may exist, so that a write's reply needs the replicas' word. */
  default boolean isDoubted() {
    return isHeld();
  }

  /** Notes that its primary has just answered a write, which may be the end of a silence. */
  default void noteAnswer() {}

  /** Returns whether it only stands in for a shard that is not known yet. For any thread. */
  default boolean isStandIn() {
    return false;
  }

  /** Returns whether its primary has been replaced, so that a late reply from it proves nothing. */
  default boolean isReplaced() {
    return false;
  }

  /** Returns how many replicas could be promoted, or {@link #UNCOUNTED}. */
  default int promotable() {
    return 0;
  }
}
