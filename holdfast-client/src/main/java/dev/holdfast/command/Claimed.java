package dev.holdfast.command;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@code xautoclaim} took: entries, or their ids. */
public final class Claimed<T> extends CommandResult {
  private final String next;
  private final List<T> entries;
  private final List<String> deletedIds;

  /** Creates one, for example for a test. */
  public Claimed(String next, List<T> entries, List<String> deletedIds) {
    this.next = next;
    this.entries = entries;
    this.deletedIds = deletedIds;
  }

  /** Returns the id to start from next time, which is {@code 0-0} after the last pending entry. */
  public String next() {
    return next;
  }

  /** Returns what was claimed. */
  public List<T> entries() {
    return entries;
  }

  /**
   * Returns the pending ids that were dropped because their entries are gone. Redis 6.2 reports
   * none.
   */
  public List<String> deletedIds() {
    return deletedIds;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {next, entries, deletedIds};
  }
}
