package dev.holdfast.command;

import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * The elements of a scan, fetched a page at a time as they are asked for.
 *
 * <p>Each iterator starts afresh, and is for one thread. It stays on the node where it began,
 * because a cursor means nothing elsewhere: if that node restarts or is replaced, it throws {@code
 * NodeReplacedException}. After any other {@code HoldfastException}, asking again goes on from the
 * same place. As in Redis, whatever exists throughout the scan is returned, perhaps more than once.
 *
 * <p>Only tests should implement it. A method that is added later will have a default.
 *
 * @param <T> the type of the elements
 */
public interface Scan<T> extends Iterable<T> {
  /** Returns the elements as a lazy, sequential stream. */
  default Stream<T> stream() {
    return StreamSupport.stream(spliterator(), false);
  }
}
