package dev.holdfast.command;

import java.util.List;

/** The options of {@code geoadd}. By default it adds new places, and moves others. Immutable. */
public final class GeoAddOptions extends CommandOptions {
  private static final int CONDITION = 0;
  private static final int CHANGED = 1;
  private static final GeoAddOptions DEFAULTS = new GeoAddOptions(List.of());

  private GeoAddOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static GeoAddOptions defaults() {
    return DEFAULTS;
  }

  /** Only adds places, and moves none. */
  public GeoAddOptions nx() {
    return new GeoAddOptions(with(CONDITION, "NX"));
  }

  /** Only moves places, and adds none. */
  public GeoAddOptions xx() {
    return new GeoAddOptions(with(CONDITION, "XX"));
  }

  /** Counts the places that moved, as well as the new ones. */
  public GeoAddOptions ch() {
    return new GeoAddOptions(with(CHANGED, "CH"));
  }
}
