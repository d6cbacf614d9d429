package dev.holdfast.command;

import java.util.List;

/** The options of {@code lpos}. By default it searches the whole list, from its head. Immutable. */
public final class LPosOptions extends CommandOptions {
  private static final int RANK = 0;
  private static final int MAXLEN = 1;
  private static final LPosOptions DEFAULTS = new LPosOptions(List.of());

  private LPosOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static LPosOptions defaults() {
    return DEFAULTS;
  }

  /** Starts from the match with this number: 1 is the first, and -1 the last. */
  public LPosOptions rank(long rank) {
    return new LPosOptions(with(RANK, "RANK", rank));
  }

  /** Looks at no more than {@code count} elements. */
  public LPosOptions maxlen(long count) {
    return new LPosOptions(with(MAXLEN, "MAXLEN", count));
  }
}
