package dev.holdfast.internal.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.Reply;
import dev.holdfast.internal.io.Loop;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Tells an idle session when there may be something to take. It is only a shortcut: without it the
 * session still looks at every tick. Owned by the loop.
 */
final class Waker {
  /** Retries that fall due this close together share a timer. */
  private static final long GRAIN = MILLISECONDS.toNanos(20);

  private final WorkQueue queue;
  private final Runnable wake;
  private final Map<Long, Loop.Timer> timers = new HashMap<>();
  private @Nullable CompletableFuture<Reply> read;
  private int failures;
  private boolean resting;
  private boolean closed;

  Waker(WorkQueue queue, Runnable wake) {
    this.queue = queue;
    this.wake = wake;
  }

  /** Wakes the session once the list has a message, or the read time has passed. */
  void watchList() {
    if (read == null && !resting && !closed) {
      read = queue.submit(queue.commands.awaitMessage(), queue.plain, this::readEnded);
    }
  }

  void wakeAfter(long nanos) {
    long now = queue.loop.now();
    if (!closed) {
      timers.computeIfAbsent(
          (now + nanos) / GRAIN + 1,
          grain -> queue.loop.schedule(grain * GRAIN - now, () -> due(grain)));
    }
  }

  void close() {
    closed = true;
    timers.values().forEach(Loop.Timer::cancel);
    timers.clear();
    if (read != null) {
      read.cancel(false);
    }
  }

  private void due(long grain) {
    timers.remove(grain);
    resting = false;
    wake.run();
  }

  private void readEnded(@Nullable Reply reply, @Nullable RuntimeException failure) {
    read = null;
    if (closed) {
      return;
    }
    if (failure == null) {
      failures = 0;
      wake.run();
    } else {
      // The next exchange meets the same trouble, if it matters, and reports it.
      resting = true;
      failures = Math.max(failures, failures + 1);
      wakeAfter(queue.pause(failures));
    }
  }
}
