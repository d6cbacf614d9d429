package dev.holdfast.internal.check;

import static java.util.Objects.requireNonNull;

import java.time.Duration;

/** Range checks whose errors name the setting. */
public final class Checks {
  /** About a century. In nanoseconds, two of these still add up without overflow. */
  public static final Duration LONGEST = Duration.ofDays(36_500);

  private Checks() {}

  /** Returns a time that is not negative, cut to {@link #LONGEST}. */
  public static Duration zeroOrMore(String name, Duration time) {
    if (present(name, time).isNegative()) {
      throw new IllegalArgumentException(name + " is " + time + ", but must not be negative.");
    }
    return time.compareTo(LONGEST) > 0 ? LONGEST : time;
  }

  /** Returns a time above zero, cut to {@link #LONGEST}. */
  public static Duration positive(String name, Duration time) {
    if (present(name, time).isNegative() || time.isZero()) {
      throw new IllegalArgumentException(name + " is " + time + ", but must be more than zero.");
    }
    return zeroOrMore(name, time);
  }

  public static int atLeast(String name, int value, int least) {
    return (int) atLeast(name, (long) value, least);
  }

  public static long atLeast(String name, long value, int least) {
    if (value < least) {
      throw new IllegalArgumentException(
          name + " is " + value + ", but must be at least " + least + ".");
    }
    return value;
  }

  public static <T> T present(String name, T value) {
    return requireNonNull(value, () -> name + " is null.");
  }
}
