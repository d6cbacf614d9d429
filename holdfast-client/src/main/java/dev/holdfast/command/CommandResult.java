package dev.holdfast.command;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What all results share. Two are equal if their parts are, with a {@code byte[]} part compared by
 * content. A result never changes, though a collection in it is the caller's to change. It is safe
 * to share between threads as long as nobody does.
 */
public abstract class CommandResult {
  CommandResult() {}

  abstract @Nullable Object[] parts();

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof CommandResult that
        && getClass().isInstance(that)
        && Arrays.deepEquals(parts(), that.parts());
  }

  @Override
  public final int hashCode() {
    return Arrays.deepHashCode(parts());
  }

  @Override
  public final String toString() {
    return getClass().getSimpleName() + Arrays.deepToString(parts());
  }
}
