package dev.holdfast;

import dev.holdfast.internal.check.Checks;
import java.time.Duration;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * How long to wait before a retry. Immutable and thread-safe. No count overflows it, and a time
 * above a century counts as a century.
 *
 * <p>A factory throws {@link IllegalArgumentException} for a base that is not positive, or is above
 * its cap. Below, the <i>ceiling</i> after {@code n} failures is {@code min(cap, base * 2^(n-1))}.
 */
public final class Backoff {
  private static final Backoff NONE = new Backoff(Strategy.CONSTANT, 0, 0);

  private enum Strategy {
    CONSTANT("constant"),
    EXPONENTIAL("exponential"),
    FULL_JITTER("fullJitter"),
    EQUAL_JITTER("equalJitter"),
    DECORRELATED_JITTER("decorrelatedJitter"),
    EXPONENTIAL_WITH_JITTER("exponentialWithJitter");

    final String factory;

    Strategy(String factory) {
      this.factory = factory;
    }
  }

  private final Strategy strategy;
  private final long baseNanos;
  private final long capNanos;

  private Backoff(Strategy strategy, long baseNanos, long capNanos) {
    this.strategy = strategy;
    this.baseNanos = baseNanos;
    this.capNanos = capNanos;
  }

  /** Retries at once. */
  public static Backoff none() {
    return NONE;
  }

  /** Always waits {@code delay}, which may be zero. */
  public static Backoff constant(Duration delay) {
    long nanos = Checks.zeroOrMore("The delay", delay).toNanos();
    return new Backoff(Strategy.CONSTANT, nanos, nanos);
  }

  /** Waits the ceiling: with 1 s and 10 s, that is 1, 2, 4, 8, 10, 10... seconds. */
  public static Backoff exponential(Duration base, Duration cap) {
    return growing(Strategy.EXPONENTIAL, base, cap);
  }

  /** Waits a random time from zero to the ceiling. It spreads many clients out the most. */
  public static Backoff fullJitter(Duration base, Duration cap) {
    return growing(Strategy.FULL_JITTER, base, cap);
  }

  /** Waits a random time from half the ceiling to all of it. */
  public static Backoff equalJitter(Duration base, Duration cap) {
    return growing(Strategy.EQUAL_JITTER, base, cap);
  }

  /** Waits a random time from the base to three times the last wait, and at most the cap. */
  public static Backoff decorrelatedJitter(Duration base, Duration cap) {
    return growing(Strategy.DECORRELATED_JITTER, base, cap);
  }

  /**
   * Waits a random time from zero to {@code base * 2^(n-1)}, and at most the cap. Unlike {@link
   * #fullJitter}, it settles at the cap.
   */
  public static Backoff exponentialWithJitter(Duration base, Duration cap) {
    return growing(Strategy.EXPONENTIAL_WITH_JITTER, base, cap);
  }

  /** Returns the time from which the waits grow. */
  public Duration base() {
    return Duration.ofNanos(baseNanos);
  }

  /** Returns the longest wait. */
  public Duration cap() {
    return Duration.ofNanos(capNanos);
  }

  /**
   * Returns how long to wait.
   *
   * @param failures how many attempts have failed, from 1
   * @param previous what this returned for the failure before, or zero
   * @throws IllegalArgumentException if {@code failures} is less than 1, or {@code previous}
   *     negative
   */
  public Duration delay(int failures, Duration previous, RandomGenerator random) {
    long ceiling = ceiling(Checks.atLeast("failures", failures, 1));
    long nanos =
        switch (strategy) {
          case CONSTANT, EXPONENTIAL -> ceiling;
          case FULL_JITTER -> random.nextLong(ceiling + 1);
          case EQUAL_JITTER -> random.nextLong(ceiling / 2, ceiling + 1);
          case DECORRELATED_JITTER -> {
            long last = Math.max(baseNanos, Checks.zeroOrMore("previous", previous).toNanos());
            // In doubles, since three centuries of nanoseconds overflow a long.
            yield (long) random.nextDouble((double) baseNanos, 3.0 * last);
          }
          case EXPONENTIAL_WITH_JITTER ->
              (long) Math.scalb(random.nextDouble() * baseNanos, failures - 1);
        };
    return Duration.ofNanos(Math.min(nanos, capNanos));
  }

  /** Returns the most that the first {@code retries} waits can add up to, and at most a century. */
  Duration longestTotal(int retries) {
    int growth = strategy == Strategy.DECORRELATED_JITTER ? 3 : 2;
    long longest = strategy == Strategy.DECORRELATED_JITTER ? grown(baseNanos, growth) : baseNanos;
    Duration total = Duration.ZERO;
    int left = retries;
    for (; left > 0 && longest < capNanos; left--) {
      total = total.plusNanos(longest);
      longest = grown(longest, growth);
    }
    return Checks.zeroOrMore("The total", total.plus(cap().multipliedBy(left)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Backoff that
        && strategy == that.strategy
        && baseNanos == that.baseNanos
        && capNanos == that.capNanos;
  }

  @Override
  public int hashCode() {
    return Objects.hash(strategy, baseNanos, capNanos);
  }

  @Override
  public String toString() {
    if (capNanos == 0) {
      return "none()";
    }
    return strategy.factory
        + "("
        + base()
        + (strategy == Strategy.CONSTANT ? ")" : ", " + cap() + ")");
  }

  private long ceiling(int failures) {
    int doublings = failures - 1;
    boolean fits = doublings < Long.numberOfLeadingZeros(baseNanos);
    return fits ? Math.min(capNanos, baseNanos << doublings) : capNanos;
  }

  private long grown(long nanos, int factor) {
    return nanos > capNanos / factor ? capNanos : nanos * factor;
  }

  private static Backoff growing(Strategy strategy, Duration base, Duration cap) {
    long baseNanos = Checks.positive("The base", base).toNanos();
    long capNanos = Checks.positive("The cap", cap).toNanos();
    if (base.compareTo(cap) > 0) {
      throw new IllegalArgumentException(
          "The base, " + base + ", is above the cap, " + cap + ". The base comes first.");
    }
    return new Backoff(strategy, baseNanos, capNanos);
  }
}
