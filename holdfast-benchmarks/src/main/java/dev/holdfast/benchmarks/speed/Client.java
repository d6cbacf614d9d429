package dev.holdfast.benchmarks.speed;

import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A client under measurement. A step is a command, as {@link Data} defines it. */
interface Client extends AutoCloseable {
  /**
   * Returns what one thread calls. With {@code pooled}, there are too many threads for one each.
   */
  Blocking blocking(boolean pooled);

  CompletionStage<?> async(int step);

  /** Handles the messages of a list with this many workers, until the result is closed. */
  AutoCloseable consume(String list, int workers, Runnable handler);

  @Override
  void close();

  /** The calls that wait. */
  interface Blocking {
    @Nullable Object step(int step);

    List<?> batch(int firstStep);

    byte @Nullable [] large();
  }
}
