package dev.holdfast.command;

import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of {@code restore}. By default the key must be new, and never expires. Immutable. */
public final class RestoreOptions extends CommandOptions {
  private static final int REPLACE = 0;
  private static final int ABSOLUTE = 1;
  private static final int USAGE = 2;
  private static final RestoreOptions DEFAULTS = new RestoreOptions(List.of(), 0);

  static {
    Hidden.EXPIRY_MILLIS.define(RestoreOptions::expiryMillis);
  }

  private final long expiryMillis;

  private RestoreOptions(List<List<String>> slots, long expiryMillis) {
    super(slots);
    this.expiryMillis = expiryMillis;
  }

  /** Returns the options with nothing set. */
  public static RestoreOptions defaults() {
    return DEFAULTS;
  }

  /** Overwrites the key if it exists. */
  public RestoreOptions replace() {
    return new RestoreOptions(with(REPLACE, "REPLACE"), expiryMillis);
  }

  /** Makes the key expire after {@code ttl}, which must be positive. */
  public RestoreOptions ex(Duration ttl) {
    return new RestoreOptions(with(ABSOLUTE), Times.positiveMillis(ttl));
  }

  /** Makes the key expire at {@code time}. */
  public RestoreOptions exAt(Instant time) {
    // The epoch itself would be sent as 0, which is "never".
    return new RestoreOptions(with(ABSOLUTE, "ABSTTL"), Math.max(1, Times.millis(time)));
  }

  /** Sets how long the key has gone unused, in whole seconds, for eviction by LRU. */
  public RestoreOptions idleTime(Duration time) {
    return new RestoreOptions(with(USAGE, "IDLETIME", time.toSeconds()), expiryMillis);
  }

  /** Sets the key's use counter, from 0 to 255, for eviction by LFU. */
  public RestoreOptions freq(int counter) {
    return new RestoreOptions(with(USAGE, "FREQ", counter), expiryMillis);
  }

  /** Returns the expiry as it is sent: milliseconds from now or from the epoch, or 0 for none. */
  long expiryMillis() {
    return expiryMillis;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RestoreOptions that
        && super.equals(that)
        && expiryMillis == that.expiryMillis;
  }

  @Override
  public int hashCode() {
    return 31 * super.hashCode() + Long.hashCode(expiryMillis);
  }
}
