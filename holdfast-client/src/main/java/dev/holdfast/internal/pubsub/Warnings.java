package dev.holdfast.internal.pubsub;

import dev.holdfast.internal.event.Throttle;
import java.util.function.LongSupplier;
import org.slf4j.Logger;

/** What one subscription logs. Each trouble is throttled apart, so that none hides another. */
final class Warnings {
  private enum Trouble {
    FULL,
    DOWN
  }

  private final Throttle<Trouble> throttle;
  private final Logger log;

  Warnings(LongSupplier clock, Logger log) {
    this.throttle = new Throttle<>(clock);
    this.log = log;
  }

  void dropped(long total) {
    if (throttle.admit(Trouble.FULL) > 0) {
      log.warn(
          "A subscription's buffer is full, and its oldest messages are dropped: {} so far. Take"
              + " them faster, or raise the limits with buffer().",
          total);
    }
    // Nothing else tells of its end: it is over once the drops have stopped for a while.
    throttle.recovered(Trouble.FULL);
  }

  void down(Throwable why) {
    if (throttle.admit(Trouble.DOWN) > 0) {
      log.warn("A subscription is down, and keeps trying: {}", why.getMessage());
    }
  }

  void up() {
    if (throttle.recovered(Trouble.DOWN)) {
      log.info("A subscription that was down is back.");
    }
  }
}
