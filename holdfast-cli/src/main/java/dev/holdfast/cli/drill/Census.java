package dev.holdfast.cli.drill;

import java.util.BitSet;

/** How often each id was found: never, once, or more. Two bits for each id. Not thread-safe. */
final class Census {
  private final BitSet once = new BitSet();
  private final BitSet again = new BitSet();
  private final long issued;
  private long surplus;
  private long strangers;

  /** Only the ids below {@code issued} were ever written. */
  Census(long issued) {
    this.issued = issued;
  }

  void add(String element) {
    long id = parse(element);
    if (id < 0 || id >= issued) {
      strangers++;
    } else if (has(id)) {
      again.set((int) id);
      surplus++;
    } else {
      once.set((int) id);
    }
  }

  boolean has(long id) {
    return once.get(Math.toIntExact(id));
  }

  boolean hasTwice(long id) {
    return again.get(Math.toIntExact(id));
  }

  /** How many different ids were found. */
  long size() {
    return once.cardinality();
  }

  /** The copies beyond the first, of all ids. */
  long surplus() {
    return surplus;
  }

  /** The elements that nobody wrote. */
  long strangers() {
    return strangers;
  }

  private static long parse(String element) {
    try {
      return Long.parseLong(element);
    } catch (NumberFormatException e) {
      return -1;
    }
  }
}
