package dev.holdfast.testkit;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Waits for conditions, always with a bound. */
final class Wait {
  static final Duration LIMIT = Duration.ofSeconds(60);
  private static final long LONGEST_PAUSE_MILLIS = 50;

  interface Blocking {
    void run() throws InterruptedException;
  }

  private Wait() {}

  static void until(String what, BooleanSupplier condition) {
    forValue(what, () -> condition.getAsBoolean() ? Optional.of(true) : Optional.empty());
  }

  /** A lost connection or an error reply means "not yet": servers in a failover give both. */
  static <T> T forValue(String what, Supplier<Optional<T>> probe) {
    long deadline = System.nanoTime() + LIMIT.toNanos();
    for (long pause = 2; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS)) {
      RuntimeException failure = null;
      try {
        Optional<T> value = probe.get();
        if (value.isPresent()) {
          return value.get();
        }
      } catch (UncheckedIOException | ErrorReplyException e) {
        failure = e;
      }
      if (System.nanoTime() - deadline > 0) {
        throw new IllegalStateException(gaveUp(what), failure);
      }
      try {
        Thread.sleep(pause);
      } catch (InterruptedException e) {
        throw interrupted(what, e);
      }
    }
  }

  static void forLatch(String what, CountDownLatch latch) {
    try {
      if (!latch.await(LIMIT.toNanos(), TimeUnit.NANOSECONDS)) {
        throw new IllegalStateException(gaveUp(what));
      }
    } catch (InterruptedException e) {
      throw interrupted(what, e);
    }
  }

  /** For short waits in cleaning up, which a test that timed out must still do. */
  static void throughInterrupts(Blocking wait) {
    boolean interrupted = false;
    while (true) {
      try {
        wait.run();
        break;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static String gaveUp(String what) {
    return "Waited " + LIMIT.toSeconds() + " s in vain for " + what;
  }

  private static IllegalStateException interrupted(String what, InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new IllegalStateException("Interrupted while waiting for " + what, cause);
  }
}
