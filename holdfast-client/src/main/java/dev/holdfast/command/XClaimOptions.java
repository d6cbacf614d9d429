package dev.holdfast.command;

import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * The options of {@code xclaim}. By default it counts a delivery, made now, of entries that are
 * pending. Immutable.
 */
public final class XClaimOptions extends CommandOptions {
  private static final int TIME = 0;
  private static final int DELIVERIES = 1;
  private static final int FORCE = 2;
  private static final XClaimOptions DEFAULTS = new XClaimOptions(List.of());

  private XClaimOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static XClaimOptions defaults() {
    return DEFAULTS;
  }

  /** Records the delivery as this long ago. */
  public XClaimOptions idle(Duration time) {
    return new XClaimOptions(with(TIME, "IDLE", Times.millis(time)));
  }

  /** Records the delivery as made at {@code time}. */
  public XClaimOptions time(Instant time) {
    return new XClaimOptions(with(TIME, "TIME", Times.millis(time)));
  }

  /** Sets the number of deliveries. */
  public XClaimOptions retryCount(long count) {
    return new XClaimOptions(with(DELIVERIES, "RETRYCOUNT", count));
  }

  /** Also claims entries that are in the stream but are not pending. */
  public XClaimOptions force() {
    return new XClaimOptions(with(FORCE, "FORCE"));
  }
}
