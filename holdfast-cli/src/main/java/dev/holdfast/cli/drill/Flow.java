package dev.holdfast.cli.drill;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * When one subject's writes flowed and when they did not. It takes writes in the order in which
 * they ended. Times are {@link System#nanoTime()}. Not thread-safe.
 */
final class Flow {
  static final int CELLS = 64;

  /** The worst that happened in a stretch of time, from best to worst. */
  enum Cell {
    IDLE,
    WRITTEN,
    FAILED,
    DUPLICATED,
    LOST
  }

  /**
   * The moments that writes are measured against.
   *
   * @param failingOver when the sentinels began to replace the primary
   * @param promoted when they announced its successor
   */
  record Span(long start, long hit, OptionalLong failingOver, OptionalLong promoted, long end) {
    int cellOf(long time) {
      return (int)
          Math.max(0, Math.min(CELLS - 1, (time - start) / (double) (end - start) * CELLS));
    }
  }

  private final Census truth;
  private final Span span;
  private final Cell[] cells = new Cell[CELLS];
  private final Map<Integer, Long> resumed = new HashMap<>();
  private OptionalLong firstAfterFailover = OptionalLong.empty();
  private long lastAcknowledged;
  private long longestPause;
  private long longestPauseEnd;

  Flow(Census truth, Span span) {
    this.truth = truth;
    this.span = span;
    this.lastAcknowledged = span.start();
    Arrays.fill(cells, Cell.IDLE);
  }

  void add(Write write) {
    if (write.end() < span.start()) {
      return;
    }
    int index = span.cellOf(write.end());
    cells[index] = Collections.max(List.of(cells[index], cellOf(write)));
    if (!write.isAcknowledged()) {
      return;
    }
    if (write.end() >= span.hit() && write.end() - lastAcknowledged > longestPause) {
      longestPause = write.end() - lastAcknowledged;
      longestPauseEnd = write.end();
    }
    lastAcknowledged = write.end();
    if (truth.has(write.id())) {
      addGood(write);
    }
  }

  List<Cell> cells() {
    return List.of(cells);
  }

  /** The longest time without an acknowledgement, counting one that never ended. */
  Duration longestPause() {
    return Duration.ofNanos(Math.max(longestPause, span.end() - lastAcknowledged));
  }

  /** When the longest pause ended, if it did. */
  OptionalLong flowedAgain() {
    return longestPause > span.end() - lastAcknowledged
        ? OptionalLong.of(longestPauseEnd)
        : OptionalLong.empty();
  }

  /** From the fault until the last writer had a good write that it began after the fault. */
  Optional<Duration> recovery() {
    return resumed.size() < Load.WRITERS
        ? Optional.empty()
        : Optional.of(Duration.ofNanos(Collections.max(resumed.values()) - span.hit()));
  }

  /** The client can hear of the promotion before the drill does, which counts as no time. */
  Optional<Duration> afterPromotion() {
    if (span.promoted().isEmpty() || firstAfterFailover.isEmpty()) {
      return Optional.empty();
    }
    long nanos = firstAfterFailover.getAsLong() - span.promoted().getAsLong();
    return Optional.of(Duration.ofNanos(Math.max(0, nanos)));
  }

  private void addGood(Write write) {
    if (write.start() >= span.hit()) {
      resumed.putIfAbsent(write.writer(), write.end());
    }
    if (firstAfterFailover.isEmpty() && write.end() >= span.failingOver().orElse(Long.MAX_VALUE)) {
      firstAfterFailover = OptionalLong.of(write.end());
    }
  }

  private Cell cellOf(Write write) {
    if (truth.hasTwice(write.id())) {
      return Cell.DUPLICATED;
    }
    if (!write.isAcknowledged()) {
      return Cell.FAILED;
    }
    return truth.has(write.id()) ? Cell.WRITTEN : Cell.LOST;
  }
}
