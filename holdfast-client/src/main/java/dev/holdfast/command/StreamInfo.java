package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** The state of a stream. */
public final class StreamInfo<K, V> extends CommandResult {
  private final long length;
  private final long groups;
  private final String lastGeneratedId;
  private final @Nullable StreamEntry<K, V> firstEntry;
  private final @Nullable StreamEntry<K, V> lastEntry;
  private final @Nullable Long entriesAdded;
  private final @Nullable String maxDeletedId;

  /** Creates one, for example for a test. */
  public StreamInfo(
      long length,
      long groups,
      String lastGeneratedId,
      @Nullable StreamEntry<K, V> firstEntry,
      @Nullable StreamEntry<K, V> lastEntry,
      @Nullable Long entriesAdded,
      @Nullable String maxDeletedId) {
    this.length = length;
    this.groups = groups;
    this.lastGeneratedId = lastGeneratedId;
    this.firstEntry = firstEntry;
    this.lastEntry = lastEntry;
    this.entriesAdded = entriesAdded;
    this.maxDeletedId = maxDeletedId;
  }

  /** Returns the number of entries. */
  public long length() {
    return length;
  }

  /** Returns the number of consumer groups. */
  public long groups() {
    return groups;
  }

  /** Returns the highest id so far, whose entry may have been deleted. */
  public String lastGeneratedId() {
    return lastGeneratedId;
  }

  /** Returns the oldest entry, or null. */
  public @Nullable StreamEntry<K, V> firstEntry() {
    return firstEntry;
  }

  /** Returns the newest entry, or null. */
  public @Nullable StreamEntry<K, V> lastEntry() {
    return lastEntry;
  }

  /** Returns how many entries were ever added, or null before Redis 7.0. */
  public @Nullable Long entriesAdded() {
    return entriesAdded;
  }

  /** Returns the highest id that {@code xdel} has deleted, or null before Redis 7.0. */
  public @Nullable String maxDeletedId() {
    return maxDeletedId;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {
      length, groups, lastGeneratedId, firstEntry, lastEntry, entriesAdded, maxDeletedId
    };
  }
}
