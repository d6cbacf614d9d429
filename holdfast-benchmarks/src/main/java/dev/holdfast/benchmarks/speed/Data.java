package dev.holdfast.benchmarks.speed;

import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The keys and values. Each key has its own value, so that a reply for another is noticed. */
final class Data {
  static final int KEYS = 1024;
  static final int BATCH = 100;
  static final String LARGE_KEY = "large";
  static final int LARGE_BYTES = 1 << 20;

  private static final String[] NAMES = new String[KEYS];
  private static final String[] VALUES = new String[KEYS];

  static {
    Arrays.setAll(NAMES, i -> String.format(Locale.ROOT, "key:%06d", i));
    Arrays.setAll(VALUES, i -> String.format(Locale.ROOT, "%064d", i));
  }

  private Data() {}

  /** Even steps are a {@code GET}, and odd steps a {@code SET}. */
  static boolean isGet(int step) {
    return (step & 1) == 0;
  }

  static String key(int step) {
    return NAMES[step & (KEYS - 1)];
  }

  static String value(int step) {
    return VALUES[step & (KEYS - 1)];
  }

  /** A {@code SET} gives "OK" or, in a client that has checked that itself, nothing. */
  static void check(int step, @Nullable Object reply) {
    boolean right = isGet(step) ? value(step).equals(reply) : reply == null || "OK".equals(reply);
    if (!right) {
      throw new IllegalStateException("Wrong reply for " + key(step) + ": " + reply);
    }
  }
}
