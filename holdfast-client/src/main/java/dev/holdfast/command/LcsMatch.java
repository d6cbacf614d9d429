package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** A run of bytes that two strings share. */
public final class LcsMatch extends CommandResult {
  private final long firstOffset;
  private final long secondOffset;
  private final long length;

  /** Creates one, for example for a test. */
  public LcsMatch(long firstOffset, long secondOffset, long length) {
    this.firstOffset = firstOffset;
    this.secondOffset = secondOffset;
    this.length = length;
  }

  /** Returns where it starts in the first string. */
  public long firstOffset() {
    return firstOffset;
  }

  /** Returns where it starts in the second string. */
  public long secondOffset() {
    return secondOffset;
  }

  /** Returns its length in bytes. */
  public long length() {
    return length;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {firstOffset, secondOffset, length};
  }
}
