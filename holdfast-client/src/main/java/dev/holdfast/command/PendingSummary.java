package dev.holdfast.command;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The entries that a group has taken and not acknowledged, in sum. */
public final class PendingSummary extends CommandResult {
  private final long count;
  private final @Nullable String lowestId;
  private final @Nullable String highestId;
  private final Map<String, Long> consumers;

  /** Creates one, for example for a test. */
  public PendingSummary(
      long count,
      @Nullable String lowestId,
      @Nullable String highestId,
      Map<String, Long> consumers) {
    this.count = count;
    this.lowestId = lowestId;
    this.highestId = highestId;
    this.consumers = consumers;
  }

  /** Returns how many there are. */
  public long count() {
    return count;
  }

  /** Returns the lowest of their ids, or null if there are none. */
  public @Nullable String lowestId() {
    return lowestId;
  }

  /** Returns the highest of their ids, or null if there are none. */
  public @Nullable String highestId() {
    return highestId;
  }

  /** Returns how many each consumer has, for those that have any. */
  public Map<String, Long> consumers() {
    return consumers;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {count, lowestId, highestId, consumers};
  }
}
