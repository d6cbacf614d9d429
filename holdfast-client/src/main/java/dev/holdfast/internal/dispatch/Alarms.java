package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.internal.io.Loop;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * Wakes blocking callers whose deadline has passed while a user's callback holds up the loop, which
 * would otherwise end their calls. One thread looks at them all now and then: a timed park would
 * cost each call a timer, which is dear for a virtual thread. Thread-safe.
 */
final class Alarms {
  private static final long PERIOD = MILLISECONDS.toNanos(20);
  private static final int IDLE_PERIODS = 50;

  private final Loop loop;
  private final Map<Thread, Promise<?>> parked = new ConcurrentHashMap<>(256);
  private final AtomicBoolean watched = new AtomicBoolean();

  Alarms(Loop loop) {
    this.loop = loop;
  }

  /** Parks this thread until it is unparked or interrupted, or soon after the deadline. */
  void park(Promise<?> promise) {
    Thread self = Thread.currentThread();
    parked.put(self, promise);
    if (!watched.get() && watched.compareAndSet(false, true)) {
      loop.offload(this::watch);
    }
    // Registering may have used up this thread's permit.
    if (!promise.isDone()) {
      LockSupport.park(promise);
    }
    parked.remove(self);
  }

  private void watch() {
    do {
      for (int idle = 0; idle < IDLE_PERIODS; idle = parked.isEmpty() ? idle + 1 : 0) {
        LockSupport.parkNanos(PERIOD);
        if (Thread.currentThread().isInterrupted()) {
          return; // The client has been closed, and has ended every call.
        }
        long now = loop.now();
        parked.forEach(
            (thread, promise) -> {
              if (promise.deadline <= now) {
                LockSupport.unpark(thread);
              }
            });
      }
      watched.set(false);
    } while (!parked.isEmpty() && watched.compareAndSet(false, true));
  }
}
