package dev.holdfast.command;

import java.util.List;

/** The options of a scan. By default it returns everything, in pages of about 10. Immutable. */
public final class ScanOptions extends CommandOptions {
  private static final int MATCH = 0;
  private static final int COUNT = 1;
  private static final int TYPE = 2;
  private static final ScanOptions DEFAULTS = new ScanOptions(List.of());

  private ScanOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static ScanOptions defaults() {
    return DEFAULTS;
  }

  /** Returns only the keys, fields or members that match a glob {@code pattern}. */
  public ScanOptions match(String pattern) {
    return new ScanOptions(with(MATCH, "MATCH", pattern));
  }

  /** Has the server look at about {@code count} elements for each page. */
  public ScanOptions count(long count) {
    return new ScanOptions(with(COUNT, "COUNT", count));
  }

  /** Returns only keys of a type, such as {@code hash}. For {@code scan} alone. */
  public ScanOptions type(String type) {
    return new ScanOptions(with(TYPE, "TYPE", type));
  }
}
