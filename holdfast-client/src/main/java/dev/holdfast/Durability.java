package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * How many replicas must have a write before its caller is told that it succeeded. A write that too
 * few confirm by its deadline fails with {@link OutcomeUnknownException}. Immutable.
 */
public final class Durability {
  /** The primary's word is enough. The default. A crash can lose what it acknowledged. */
  public static final Durability NONE = new Durability(0, false);

  private final int count;
  private final boolean all;

  private Durability(int count, boolean all) {
    this.count = count;
    this.all = all;
  }

  /**
   * Waits for any {@code count} replicas. A failover can still promote one of the others.
   *
   * @throws IllegalArgumentException if {@code count} is less than 1
   */
  public static Durability replicas(int count) {
    if (count < 1) {
      throw new IllegalArgumentException(
          "count is " + count + ", but must be at least 1. To wait for none, use Durability.NONE.");
    }
    return new Durability(count, false);
  }

  /**
   * Waits for every replica that could be promoted now, and for at least {@code atLeast}. A
   * standalone client knows of no replicas, and waits for {@code atLeast}.
   *
   * @throws IllegalArgumentException if {@code atLeast} is negative
   */
  public static Durability allReplicas(int atLeast) {
    if (atLeast < 0) {
      throw new IllegalArgumentException("atLeast is " + atLeast + ", but must not be negative.");
    }
    return new Durability(atLeast, true);
  }

  /** Returns the fewest replicas that must confirm a write: 0 for {@link #NONE}. */
  public int minReplicas() {
    return count;
  }

  /** Returns whether every replica that could be promoted must confirm it too. */
  public boolean waitsForAll() {
    return all;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Durability that && count == that.count && all == that.all;
  }

  @Override
  public int hashCode() {
    return all ? ~count : count;
  }

  @Override
  public String toString() {
    return equals(NONE) ? "NONE" : (all ? "allReplicas(" : "replicas(") + count + ")";
  }
}
