package dev.holdfast.command;

import java.util.List;

/** The area of a search for places. By default it finds all of them, in no order. Immutable. */
public final class GeoSearchOptions extends CommandOptions {
  private static final int SHAPE = 0;
  private static final int ORDER = 1;
  private static final int COUNT = 2;
  private static final int STORE = 3;
  private static final GeoSearchOptions DEFAULTS = new GeoSearchOptions(List.of());

  private GeoSearchOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Searches a circle. Distances come back in {@code unit}. */
  public static GeoSearchOptions ofRadius(double radius, GeoUnit unit) {
    return new GeoSearchOptions(DEFAULTS.with(SHAPE, "BYRADIUS", radius, unit));
  }

  /** Searches a rectangle. Distances come back in {@code unit}. */
  public static GeoSearchOptions ofBox(double width, double height, GeoUnit unit) {
    return new GeoSearchOptions(DEFAULTS.with(SHAPE, "BYBOX", width, height, unit));
  }

  /** Puts the nearest first. */
  public GeoSearchOptions asc() {
    return new GeoSearchOptions(with(ORDER, "ASC"));
  }

  /** Puts the farthest first. */
  public GeoSearchOptions desc() {
    return new GeoSearchOptions(with(ORDER, "DESC"));
  }

  /** Keeps only the first {@code count} in that order, or else the nearest. */
  public GeoSearchOptions count(long count) {
    return new GeoSearchOptions(with(COUNT, "COUNT", count));
  }

  /** Stops at the first {@code count} found, which is faster than {@code count}. */
  public GeoSearchOptions any(long count) {
    return new GeoSearchOptions(with(COUNT, "COUNT", count, "ANY"));
  }

  /** Stores distances as the scores, in place of positions. For {@code geosearchstore} alone. */
  public GeoSearchOptions storeDistances() {
    return new GeoSearchOptions(with(STORE, "STOREDIST"));
  }
}
