package dev.holdfast.command;

import java.util.List;

/** Which of a stream's oldest entries to delete. By default the trim is exact. Immutable. */
public final class XTrimOptions extends CommandOptions {
  private static final int STRATEGY = 0;
  private static final XTrimOptions DEFAULTS = new XTrimOptions(List.of());

  private XTrimOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Keeps the newest {@code length} entries. */
  public static XTrimOptions ofMaxlen(long length) {
    return new XTrimOptions(DEFAULTS.with(STRATEGY, "MAXLEN", "=", length));
  }

  /** Keeps the entries from {@code id} on. */
  public static XTrimOptions ofMinid(String id) {
    return new XTrimOptions(DEFAULTS.with(STRATEGY, "MINID", "=", id));
  }

  /** Deletes only whole blocks of entries, which is much faster, and may keep a few more. */
  public XTrimOptions approximately() {
    return new XTrimOptions(with(STRATEGY, slot(STRATEGY).get(0), "~", slot(STRATEGY).get(2)));
  }

  /** Trims approximately, and deletes no more than {@code limit} entries; 0 is no limit. */
  public XTrimOptions approximately(long limit) {
    return new XTrimOptions(approximately().adding(STRATEGY, "LIMIT", limit));
  }
}
