package dev.holdfast.command;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A range of scores, or of members in the order of their bytes. It is immutable, and always runs
 * from low to high, also for the commands that return it in reverse.
 *
 * @param <T> a number for scores, or the type of the members
 */
public final class Range<T> {
  private final @Nullable T lower;
  private final boolean includesLower;
  private final @Nullable T upper;
  private final boolean includesUpper;

  private Range(
      @Nullable T lower, boolean includesLower, @Nullable T upper, boolean includesUpper) {
    this.lower = lower;
    this.includesLower = includesLower;
    this.upper = upper;
    this.includesUpper = includesUpper;
  }

  /** Returns the range of everything. */
  public static <T> Range<T> all() {
    return new Range<>(null, true, null, true);
  }

  /** Returns the range that includes both of its bounds. */
  public static <T> Range<T> closed(T lower, T upper) {
    return new Range<>(bound(lower), true, bound(upper), true);
  }

  /** Returns the range that includes neither of its bounds. */
  public static <T> Range<T> open(T lower, T upper) {
    return new Range<>(bound(lower), false, bound(upper), false);
  }

  /** Returns the range that includes its lower bound only. */
  public static <T> Range<T> closedOpen(T lower, T upper) {
    return new Range<>(bound(lower), true, bound(upper), false);
  }

  /** Returns the range that includes its upper bound only. */
  public static <T> Range<T> openClosed(T lower, T upper) {
    return new Range<>(bound(lower), false, bound(upper), true);
  }

  /** Returns the range of {@code lower} and all above it. */
  public static <T> Range<T> atLeast(T lower) {
    return new Range<>(bound(lower), true, null, true);
  }

  /** Returns the range of all above {@code lower}. */
  public static <T> Range<T> greaterThan(T lower) {
    return new Range<>(bound(lower), false, null, true);
  }

  /** Returns the range of {@code upper} and all below it. */
  public static <T> Range<T> atMost(T upper) {
    return new Range<>(null, true, bound(upper), true);
  }

  /** Returns the range of all below {@code upper}. */
  public static <T> Range<T> lessThan(T upper) {
    return new Range<>(null, true, bound(upper), false);
  }

  /** Returns the lower bound, or null if there is none. */
  public @Nullable T lower() {
    return lower;
  }

  /** Returns false if the lower bound itself is left out. */
  public boolean includesLower() {
    return includesLower;
  }

  /** Returns the upper bound, or null if there is none. */
  public @Nullable T upper() {
    return upper;
  }

  /** Returns false if the upper bound itself is left out. */
  public boolean includesUpper() {
    return includesUpper;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Range<?> that && Arrays.deepEquals(parts(), that.parts());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(parts());
  }

  @Override
  public String toString() {
    return (includesLower ? "[" : "(")
        + Objects.toString(lower, "-inf")
        + ", "
        + Objects.toString(upper, "+inf")
        + (includesUpper ? "]" : ")");
  }

  private @Nullable Object[] parts() {
    return new Object[] {lower, includesLower, upper, includesUpper};
  }

  private static <T> T bound(T bound) {
    return requireNonNull(bound, "A bound is null. For no bound, see atLeast, atMost and all.");
  }
}
