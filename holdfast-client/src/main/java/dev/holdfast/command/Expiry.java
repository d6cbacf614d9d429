package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** When a key expires, as a {@code Duration} or an {@code Instant}. */
public final class Expiry<T> extends CommandResult {
  private final boolean keyExists;
  private final @Nullable T time;

  /** Creates one, for example for a test. */
  public Expiry(boolean keyExists, @Nullable T time) {
    this.keyExists = keyExists;
    this.time = time;
  }

  /** Returns whether the key exists. */
  public boolean keyExists() {
    return keyExists;
  }

  /** Returns the time, or null if the key never expires or does not exist. */
  public @Nullable T time() {
    return time;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {keyExists, time};
  }
}
