package dev.holdfast.cli.drill;

import java.time.Duration;
import java.util.Locale;

/** Numbers as the reports show them, in any locale. */
final class Formats {
  private Formats() {}

  static String count(long count) {
    return format("%,d", count);
  }

  static String time(Duration time) {
    if (time.toSeconds() >= 120) {
      return time.toMinutes() + " min " + time.toSecondsPart() + " s";
    }
    return time.toMillis() < 1000 ? time.toMillis() + " ms" : seconds(time);
  }

  static String seconds(Duration time) {
    return format("%.2f s", time.toNanos() / 1e9);
  }

  static String megabytes(long bytes) {
    return format("%.1f MB", bytes / 1e6);
  }

  @SuppressWarnings("AnnotateFormatMethod") // That annotation is not a dependency.
  static String format(String format, Object... arguments) {
    return String.format(Locale.ROOT, format, arguments);
  }
}
