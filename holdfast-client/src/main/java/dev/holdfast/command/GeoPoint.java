package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** A position on Earth. Redis stores it to within about 0.6 m. */
public final class GeoPoint extends CommandResult {
  private final double longitude;
  private final double latitude;

  /** Creates one, longitude first. The server checks the ranges, when it is sent. */
  public GeoPoint(double longitude, double latitude) {
    this.longitude = longitude;
    this.latitude = latitude;
  }

  /** Returns the degrees east, from -180 to 180. */
  public double longitude() {
    return longitude;
  }

  /** Returns the degrees north, which Redis takes from about -85 to 85. */
  public double latitude() {
    return latitude;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {longitude, latitude};
  }
}
