package dev.holdfast.command;

import java.util.List;

/**
 * The options of {@code sort}. By default it returns all elements, as numbers, smallest first.
 * Immutable.
 */
public final class SortOptions extends CommandOptions {
  private static final int BY = 0;
  private static final int LIMIT = 1;
  private static final int GET = 2;
  private static final int ORDER = 3;
  private static final int ALPHA = 4;
  private static final SortOptions DEFAULTS = new SortOptions(List.of());

  private SortOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static SortOptions defaults() {
    return DEFAULTS;
  }

  /** Sorts by the keys that {@code pattern} names, with each element in place of its {@code *}. */
  public SortOptions by(String pattern) {
    return new SortOptions(with(BY, "BY", pattern));
  }

  /** Skips {@code offset} elements, and returns up to {@code count}. */
  public SortOptions limit(long offset, long count) {
    return new SortOptions(with(LIMIT, "LIMIT", offset, count));
  }

  /**
   * Returns the keys that {@code pattern} names, or the element for {@code #}. Each call adds a
   * pattern.
   */
  public SortOptions get(String pattern) {
    return new SortOptions(adding(GET, "GET", pattern));
  }

  /** Puts the largest first. */
  public SortOptions desc() {
    return new SortOptions(with(ORDER, "DESC"));
  }

  /** Compares as text. */
  public SortOptions alpha() {
    return new SortOptions(with(ALPHA, "ALPHA"));
  }
}
