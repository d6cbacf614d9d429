package dev.holdfast.command;

import java.util.Locale;

/** A unit of distance. */
public enum GeoUnit {
  /** Meters. */
  M,
  /** Kilometers. */
  KM,
  /** Miles. */
  MI,
  /** Feet. */
  FT;

  /** Returns the name in lower case, which every server takes. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
