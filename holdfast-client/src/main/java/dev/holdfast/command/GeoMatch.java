package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** A place that a search found. */
public final class GeoMatch<V> extends CommandResult {
  private final V member;
  private final double distance;
  private final GeoPoint point;

  /** Creates one, for example for a test. */
  public GeoMatch(V member, double distance, GeoPoint point) {
    this.member = member;
    this.distance = distance;
    this.point = point;
  }

  /** Returns the place. */
  public V member() {
    return member;
  }

  /** Returns its distance from the center, in the unit of the search. */
  public double distance() {
    return distance;
  }

  /** Returns where it is. */
  public GeoPoint point() {
    return point;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {member, distance, point};
  }
}
