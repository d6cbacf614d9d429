package dev.holdfast.command;

import java.util.List;

/**
 * The options of {@code copy}. By default it stays in the database, and overwrites nothing.
 * Immutable.
 */
public final class CopyOptions extends CommandOptions {
  private static final int DATABASE = 0;
  private static final int REPLACE = 1;
  private static final CopyOptions DEFAULTS = new CopyOptions(List.of());

  private CopyOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static CopyOptions defaults() {
    return DEFAULTS;
  }

  /** Copies into another database. */
  public CopyOptions database(int index) {
    return new CopyOptions(with(DATABASE, "DB", index));
  }

  /** Overwrites the destination. */
  public CopyOptions replace() {
    return new CopyOptions(with(REPLACE, "REPLACE"));
  }
}
