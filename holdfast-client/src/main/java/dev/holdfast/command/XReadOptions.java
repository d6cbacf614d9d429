package dev.holdfast.command;

import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The options of {@code xread} and {@code xreadgroup}. By default they return all there is, and do
 * not wait. Immutable.
 */
public final class XReadOptions extends CommandOptions {
  private static final int COUNT = 0;
  private static final int BLOCK = 1;
  private static final int NOACK = 2;
  private static final XReadOptions DEFAULTS = new XReadOptions(List.of());

  static {
    Hidden.BLOCK_TIME.define(XReadOptions::blockTime);
  }

  private XReadOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static XReadOptions defaults() {
    return DEFAULTS;
  }

  /** Returns up to {@code count} entries of each stream. */
  public XReadOptions count(long count) {
    return new XReadOptions(with(COUNT, "COUNT", count));
  }

  /** Waits up to {@code timeout} for an entry; zero waits for ever. */
  public XReadOptions block(Duration timeout) {
    return new XReadOptions(with(BLOCK, "BLOCK", Times.blockMillis(timeout)));
  }

  /** Counts entries as acknowledged when they are read. For {@code xreadgroup} alone. */
  public XReadOptions noack() {
    return new XReadOptions(with(NOACK, "NOACK"));
  }

  /** Returns how long the command waits, if it does; zero is for ever. */
  Optional<Duration> blockTime() {
    List<String> block = slot(BLOCK);
    return block.isEmpty()
        ? Optional.empty()
        : Optional.of(Duration.ofMillis(Long.parseLong(block.get(1))));
  }
}
