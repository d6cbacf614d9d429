package dev.holdfast.command;

import java.util.List;

/**
 * The options of {@code zadd}. By default it adds new members, and changes the scores of others.
 * Immutable.
 */
public final class ZAddOptions extends CommandOptions {
  private static final int CONDITION = 0;
  private static final int COMPARISON = 1;
  private static final int CHANGED = 2;
  private static final ZAddOptions DEFAULTS = new ZAddOptions(List.of());

  private ZAddOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static ZAddOptions defaults() {
    return DEFAULTS;
  }

  /** Only adds members, and changes no score. */
  public ZAddOptions nx() {
    return new ZAddOptions(with(CONDITION, "NX"));
  }

  /** Only changes scores, and adds no member. */
  public ZAddOptions xx() {
    return new ZAddOptions(with(CONDITION, "XX"));
  }

  /** Changes a score only to a higher one. The server refuses it beside {@code nx}. */
  public ZAddOptions gt() {
    return new ZAddOptions(with(COMPARISON, "GT"));
  }

  /** Changes a score only to a lower one. The server refuses it beside {@code nx}. */
  public ZAddOptions lt() {
    return new ZAddOptions(with(COMPARISON, "LT"));
  }

  /** Counts the members whose score changed, as well as the new ones. */
  public ZAddOptions ch() {
    return new ZAddOptions(with(CHANGED, "CH"));
  }
}
