package dev.holdfast.internal.command;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Arguments that go through no codec. */
public final class Untyped {
  private Untyped() {}

  /** Adds a {@code String}, a {@code byte[]} or a number, and refuses anything else. */
  public static void add(Command<?> command, @Nullable Object argument) {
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
      String type = argument == null ? "null" : "a " + argument.getClass().getName();
      throw new IllegalArgumentException(
          "Argument %d of %s is %s, but it takes only String, byte[] and numbers."
              .formatted(command.count() + 1, command.name(), type));
    }
  }
}
