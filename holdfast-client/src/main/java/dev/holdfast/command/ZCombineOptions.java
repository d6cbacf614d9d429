package dev.holdfast.command;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * How a union or an intersection scores its members. By default it sums their scores. Immutable.
 */
public final class ZCombineOptions extends CommandOptions {
  private static final int WEIGHTS = 0;
  private static final int AGGREGATE = 1;
  private static final ZCombineOptions DEFAULTS = new ZCombineOptions(List.of());

  private ZCombineOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static ZCombineOptions defaults() {
    return DEFAULTS;
  }

  /** Multiplies the scores of each sorted set by its weight, in the order of the keys. */
  public ZCombineOptions weights(double... weights) {
    return new ZCombineOptions(
        with(
            WEIGHTS,
            Stream.concat(Stream.of("WEIGHTS"), Arrays.stream(weights).boxed()).toArray()));
  }

  /** Sets how the weighted scores become one. */
  public ZCombineOptions aggregate(Aggregate aggregate) {
    return new ZCombineOptions(with(AGGREGATE, "AGGREGATE", aggregate));
  }
}
