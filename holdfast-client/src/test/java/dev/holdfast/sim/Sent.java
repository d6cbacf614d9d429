package dev.holdfast.sim;

import java.util.List;
import java.util.stream.Collectors;

/** One command that a client wrote, and what became of it. */
final class Sent {
  final SimLink link;
  final List<String> words;
  final long at;

  /** The operations that it carries. A transaction's are carried by its {@code EXEC}. */
  List<Op> ops = List.of();

  boolean reachedServer;
  long answeredAt = Long.MAX_VALUE;

  Sent(SimLink link, List<String> words, long at) {
    this.link = link;
    this.words = words;
    this.at = at;
  }

  String name() {
    return words.get(0);
  }

  @Override
  public String toString() {
    return words.stream()
        .map(word -> word.length() > 70 ? "<script>" : word)
        .collect(Collectors.joining(" "));
  }
}
