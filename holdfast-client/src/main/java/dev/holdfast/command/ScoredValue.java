package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** A member of a sorted set, and its score. */
public final class ScoredValue<V> extends CommandResult {
  private final V value;
  private final double score;

  /** Creates one, for example for a test. */
  public ScoredValue(V value, double score) {
    this.value = value;
    this.score = score;
  }

  /** Returns the member. */
  public V value() {
    return value;
  }

  /** Returns its score. */
  public double score() {
    return score;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {value, score};
  }
}
