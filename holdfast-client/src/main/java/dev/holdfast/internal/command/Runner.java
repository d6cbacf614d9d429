package dev.holdfast.internal.command;

import org.jspecify.annotations.Nullable;

/** Runs commands, and waits for each. */
public interface Runner {
  <T extends @Nullable Object> T run(Command<T> command);
}
