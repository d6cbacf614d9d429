package dev.holdfast.internal.command;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;

/** Times as Redis takes them. They round up, because 0 means "for ever" or "delete it now". */
public final class Times {
  /** A longer block could overflow a deadline counted in nanoseconds. */
  private static final Duration LONGEST_BLOCK = Duration.ofDays(36_500);

  private Times() {}

  public static long millis(Duration time) {
    requireNonNull(time, "A duration is null.");
    try {
      long wholeSeconds = Math.multiplyExact(time.getSeconds(), 1000);
      return Math.addExact(wholeSeconds, (time.getNano() + 999_999) / 1_000_000);
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException(time + " does not fit 64 bits of milliseconds.", e);
    }
  }

  public static long millis(Instant time) {
    requireNonNull(time, "An instant is null.");
    return millis(Duration.ofSeconds(time.getEpochSecond(), time.getNano()));
  }

  /** Returns the milliseconds of a time to live, for commands that have no use for 0. */
  public static long positiveMillis(Duration time) {
    long millis = millis(time);
    if (millis <= 0) {
      throw new IllegalArgumentException("The duration must be positive, and is " + time + ".");
    }
    return millis;
  }

  /** Returns the milliseconds of a block, where 0 is for ever. */
  public static long blockMillis(Duration timeout) {
    if (requireNonNull(timeout, "A timeout is null.").isNegative()) {
      throw new IllegalArgumentException("A command cannot block for " + timeout + ".");
    }
    return timeout.compareTo(LONGEST_BLOCK) > 0 ? 0 : millis(timeout);
  }
}
