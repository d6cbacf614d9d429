package dev.holdfast.cli;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options. {@link Main} applies these to every option of their type. */
public final class Converters {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?)(ms|s|m|h)");
  private static final Pattern DURABILITY = Pattern.compile("(replicas|all):(\\d{1,9})");

  private Converters() {}

  /** Reads {@code 250ms}, {@code 1.5s}, {@code 30m}, {@code 2h} or {@code 0}. */
  public static Duration duration(String text) {
    if (text.equals("0")) {
      return Duration.ZERO;
    }
    Matcher match = DURATION.matcher(text);
    if (!match.matches()) {
      throw wrong(text, "a duration such as 250ms, 1.5s, 30m or 2h");
    }
    long unit =
        switch (match.group(2)) {
          case "ms" -> 1;
          case "s" -> 1_000;
          case "m" -> 60_000;
          default -> 3_600_000;
        };
    double amount = Double.parseDouble(match.group(1));
    // Zero often means "no limit", so nothing else may round to it.
    return Duration.ofMillis(Math.max(Math.round(amount * unit), amount > 0 ? 1 : 0));
  }

  /** Reads {@code at-most-once}, {@code at-least-once} or {@code exactly-once}. */
  public static Delivery delivery(String text) {
    for (Delivery delivery : Delivery.values()) {
      if (name(delivery).equalsIgnoreCase(text.replace('_', '-'))) {
        return delivery;
      }
    }
    throw wrong(text, "at-most-once, at-least-once or exactly-once");
  }

  /** Reads {@code none}, {@code replicas:N} or {@code all:N}. */
  public static Durability durability(String text) {
    if (text.equals("none")) {
      return Durability.NONE;
    }
    Matcher match = DURABILITY.matcher(text);
    if (match.matches()) {
      int count = Integer.parseInt(match.group(2));
      if (match.group(1).equals("all")) {
        return Durability.allReplicas(count);
      }
      if (count > 0) {
        return Durability.replicas(count);
      }
    }
    throw wrong(text, "none, replicas:N with N from 1, or all:N (every replica, and at least N)");
  }

  /** Returns a constant as the command line spells it, such as {@code exactly-once}. */
  public static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static TypeConversionException wrong(String text, String wanted) {
    return new TypeConversionException("'" + text + "' is not " + wanted);
  }
}
