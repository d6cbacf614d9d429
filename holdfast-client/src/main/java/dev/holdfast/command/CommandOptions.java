package dev.holdfast.command;

import static java.util.Objects.requireNonNull;

import dev.holdfast.internal.access.Hidden;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What all options share. They are immutable and thread-safe: each method returns a changed copy,
 * so keep those that you use often in a constant. Of two settings that exclude each other, the
 * later one holds. Options start from a static method, named {@code defaults} or {@code of...}.
 */
public abstract class CommandOptions {
  static {
    Hidden.ARGUMENTS.define(CommandOptions::arguments);
  }

  /** The words of each setting, in the order in which the command wants them. */
  private final List<List<String>> slots;

  private final List<String> arguments;

  CommandOptions(List<List<String>> slots) {
    this.slots = slots;
    List<String> words = new ArrayList<>();
    slots.forEach(words::addAll);
    this.arguments = Collections.unmodifiableList(words);
  }

  /** Returns the words that these options add to their command. */
  final List<String> arguments() {
    return arguments;
  }

  /** Returns the slots, with one replaced. */
  final List<List<String>> with(int slot, Object... words) {
    List<List<String>> copy = new ArrayList<>(slots);
    while (copy.size() <= slot) {
      copy.add(List.of());
    }
    List<String> texts = new ArrayList<>(words.length);
    for (Object word : words) {
      texts.add(requireNonNull(word, "An option is null.").toString());
    }
    copy.set(slot, texts);
    return copy;
  }

  /** Returns the slots, with more words in one. */
  final List<List<String>> adding(int slot, Object... words) {
    return with(slot, Stream.concat(slot(slot).stream(), Arrays.stream(words)).toArray());
  }

  final List<String> slot(int slot) {
    return slot < slots.size() ? slots.get(slot) : List.of();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CommandOptions that
        && getClass().isInstance(that)
        && arguments.equals(that.arguments);
  }

  @Override
  public int hashCode() {
    return arguments.hashCode();
  }

  @Override
  public String toString() {
    return getClass().getSimpleName() + arguments;
  }
}
