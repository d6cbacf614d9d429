package dev.holdfast.command;

import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.util.List;

/**
 * Which pending entries to list, oldest first. By default any id, consumer and idle time will do.
 * Immutable.
 */
public final class XPendingOptions extends CommandOptions {
  private static final int IDLE = 0;
  private static final int RANGE = 1;
  private static final int COUNT = 2;
  private static final int CONSUMER = 3;
  private static final XPendingOptions DEFAULTS = new XPendingOptions(List.of()).range("-", "+");

  private XPendingOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options that list up to {@code count} entries, with nothing else set. */
  public static XPendingOptions ofCount(long count) {
    return DEFAULTS.count(count);
  }

  /** Lists only the entries that have been idle this long. */
  public XPendingOptions idle(Duration minIdle) {
    return new XPendingOptions(with(IDLE, "IDLE", Times.millis(minIdle)));
  }

  /** Lists only the ids from {@code start} to {@code end}, written as for {@code xrange}. */
  public XPendingOptions range(String start, String end) {
    return new XPendingOptions(with(RANGE, start, end));
  }

  /** Lists up to {@code count} entries. */
  public XPendingOptions count(long count) {
    return new XPendingOptions(with(COUNT, count));
  }

  /** Lists only the entries of one consumer. */
  public XPendingOptions consumer(String consumer) {
    return new XPendingOptions(with(CONSUMER, consumer));
  }
}
