package dev.holdfast.cli.drill;

import dev.holdfast.testkit.ErrorReplyException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Pauses and bounded waits. An interrupt ends them with a {@link CancellationException}. */
final class Waits {
  private static final Duration POLL = Duration.ofMillis(5);
  private static final Duration LIMIT = Duration.ofSeconds(60);

  private Waits() {}

  static void pause(Duration duration) {
    try {
      TimeUnit.NANOSECONDS.sleep(duration.toNanos());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The drill was interrupted");
    }
  }

  /** Returns whether the condition came true in time. A server that hangs up means "not yet". */
  static boolean within(Duration limit, BooleanSupplier condition) {
    long start = System.nanoTime();
    for (int tries = 1; !holds(condition); tries++) {
      if (System.nanoTime() - start > limit.toNanos()) {
        return false;
      }
      pause(POLL.multipliedBy(Math.min(tries, 10)));
    }
    return true;
  }

  static void until(String what, BooleanSupplier condition) {
    if (!within(LIMIT, condition)) {
      throw new IllegalStateException("Waited " + LIMIT.toSeconds() + " s in vain for " + what);
    }
  }

  /** Runs the task on a daemon thread of its own. */
  static <T> CompletableFuture<T> inBackground(String name, Supplier<T> task) {
    return CompletableFuture.supplyAsync(task, work -> startThread(name, work));
  }

  /** Waits for a background task, and throws what it threw. */
  static <T> T resultOf(CompletableFuture<T> task) {
    try {
      return task.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  static Thread startThread(String name, Runnable work) {
    Thread thread = new Thread(work, "drill-" + name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private static boolean holds(BooleanSupplier condition) {
    try {
      return condition.getAsBoolean();
    } catch (UncheckedIOException | ErrorReplyException e) {
      return false;
    }
  }
}
