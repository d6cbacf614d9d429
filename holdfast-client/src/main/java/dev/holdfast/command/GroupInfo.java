package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** The state of a consumer group. */
public final class GroupInfo extends CommandResult {
  private final String name;
  private final long consumers;
  private final long pending;
  private final String lastDeliveredId;
  private final @Nullable Long entriesRead;
  private final @Nullable Long lag;

  /** Creates one, for example for a test. */
  public GroupInfo(
      String name,
      long consumers,
      long pending,
      String lastDeliveredId,
      @Nullable Long entriesRead,
      @Nullable Long lag) {
    this.name = name;
    this.consumers = consumers;
    this.pending = pending;
    this.lastDeliveredId = lastDeliveredId;
    this.entriesRead = entriesRead;
    this.lag = lag;
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns the number of its consumers. */
  public long consumers() {
    return consumers;
  }

  /** Returns how many entries it has taken and not acknowledged. */
  public long pending() {
    return pending;
  }

  /** Returns the id after which it reads next. */
  public String lastDeliveredId() {
    return lastDeliveredId;
  }

  /** Returns how many entries it has read, or null if the server cannot tell. */
  public @Nullable Long entriesRead() {
    return entriesRead;
  }

  /** Returns how many entries it has still to read, or null if the server cannot tell. */
  public @Nullable Long lag() {
    return lag;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {name, consumers, pending, lastDeliveredId, entriesRead, lag};
  }
}
