package dev.holdfast.internal.io;

import java.util.random.RandomGenerator;

/** The one thread that owns a client's mutable state, with its clock and its chance. */
public interface Loop {
  /** Returns the time in nanoseconds. It starts near zero and never falls. For any thread. */
  long now();

  boolean inLoop();

  /** Runs {@code task} after those before it. For any thread. Does nothing once stopped. */
  void execute(Runnable task);

  /** Runs {@code task} after a delay. For any thread. Does nothing once stopped. */
  Timer schedule(long delayNanos, Runnable task);

  /** Runs a {@code task} that may block on some other thread. */
  void offload(Runnable task);

  /** For the loop's thread only. */
  RandomGenerator random();

  /** Ends the thread, after the tasks that are due. */
  void stop();

  /** A task that is due later. */
  interface Timer {
    Timer NONE = () -> {};

    void cancel();
  }
}
