package dev.holdfast.internal.command;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Arguments that go through no codec. */
public final class Untyped {
  private Untyped() {}

  /** Adds a {@code String}, a {@code byte[]} or a number, and refuses anything else. */
  public static void add(Command<?> command, @Nullable Object argument) {
    requireNonNull(argument, "An argument is null.");
    if (argument instanceof String text) {
      command.arg(text);
    } else if (argument instanceof byte[] bytes) {
      command.arg(bytes);
    } else if (argument instanceof Double || argument instanceof Float) {
      // By way of its digits, or 0.1f would be sent as 0.10000000149011612.
      command.arg(Double.parseDouble(argument.toString()));
    } else if (argument instanceof BigDecimal decimal) {
      command.arg(decimal.toPlainString());
    } else if (argument instanceof Number) {
      command.arg(argument.toString());
    } else {
      throw new IllegalArgumentException(
          "An argument of "
              + command.name()
              + " is a "
              + argument.getClass().getName()
              + ". Pass a String, a byte[] or a number.");
    }
  }
}
