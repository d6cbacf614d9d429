package dev.holdfast.command;

import java.util.List;

/** The options of {@code xgroupCreate}. By default the stream must exist. Immutable. */
public final class XGroupCreateOptions extends CommandOptions {
  private static final int CREATION = 0;
  private static final int READ = 1;
  private static final XGroupCreateOptions DEFAULTS = new XGroupCreateOptions(List.of());

  private XGroupCreateOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static XGroupCreateOptions defaults() {
    return DEFAULTS;
  }

  /** Creates an empty stream if there is none. */
  public XGroupCreateOptions mkstream() {
    return new XGroupCreateOptions(with(CREATION, "MKSTREAM"));
  }

  /** Says how many entries the group has read, for its lag. Needs Redis 7.0. */
  public XGroupCreateOptions entriesRead(long count) {
    return new XGroupCreateOptions(with(READ, "ENTRIESREAD", count));
  }
}
