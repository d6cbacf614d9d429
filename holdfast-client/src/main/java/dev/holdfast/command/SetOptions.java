package dev.holdfast.command;

import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * The options of {@code set}. By default it always stores, and takes away any expiry. Immutable.
 */
public final class SetOptions extends CommandOptions {
  private static final int CONDITION = 0;
  private static final int EXPIRY = 1;
  private static final SetOptions DEFAULTS = new SetOptions(List.of());

  private SetOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static SetOptions defaults() {
    return DEFAULTS;
  }

  /** Stores only if the key does not exist. */
  public SetOptions nx() {
    return new SetOptions(with(CONDITION, "NX"));
  }

  /** Stores only if the key exists. */
  public SetOptions xx() {
    return new SetOptions(with(CONDITION, "XX"));
  }

  /** Makes the key expire after {@code ttl}, which must be positive. */
  public SetOptions ex(Duration ttl) {
    return new SetOptions(with(EXPIRY, "PX", Times.positiveMillis(ttl)));
  }

  /** Makes the key expire at {@code time}. */
  public SetOptions exAt(Instant time) {
    return new SetOptions(with(EXPIRY, "PXAT", Times.millis(time)));
  }

  /** Keeps the expiry that the key has. */
  public SetOptions keepTtl() {
    return new SetOptions(with(EXPIRY, "KEEPTTL"));
  }
}
