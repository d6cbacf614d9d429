package dev.holdfast.internal.event;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Says which faults of a lasting trouble are worth a line: the first, and then one after a minute,
 * after 4 more, after 16 more, and so on. Thread-safe.
 */
public final class Throttle<K> {
  private static final long FIRST_PAUSE = MINUTES.toNanos(1);
  private static final int MAX_KEYS = 4096;

  private static final class Trouble {
    long faults;
    long lastFault;
    long nextLine;
    long pause = FIRST_PAUSE;
    boolean recovered;
    boolean endUntold;
  }

  private final LongSupplier clock;
  private final long calm;
  private final Map<K, Trouble> troubles = new LinkedHashMap<>();

  /** A trouble is over once it has recovered, and has had no fault for a minute. */
  public Throttle(LongSupplier clock) {
    this(clock, MINUTES.toNanos(1));
  }

  Throttle(LongSupplier clock, long calmNanos) {
    this.clock = clock;
    this.calm = calmNanos;
  }

  /** Counts a fault. Returns how many this trouble has had if it is worth a line, and else 0. */
  public synchronized long admit(K key) {
    long now = clock.getAsLong();
    Trouble trouble = troubles.get(key);
    // Something that flaps is one trouble, however often it recovers.
    if (trouble == null || (trouble.recovered && now - trouble.lastFault > calm)) {
      if (troubles.size() >= MAX_KEYS) {
        troubles.remove(troubles.keySet().iterator().next());
      }
      trouble = new Trouble();
      trouble.nextLine = now;
      troubles.put(key, trouble);
    }
    trouble.faults++;
    trouble.lastFault = now;
    trouble.recovered = false;
    if (now < trouble.nextLine) {
      return 0;
    }
    trouble.nextLine = now + trouble.pause;
    trouble.pause *= 4;
    trouble.endUntold = true;
    return trouble.faults;
  }

  /** Notes a success. Returns whether it ends a trouble that the log has told of. */
  public synchronized boolean recovered(K key) {
    Trouble trouble = troubles.get(key);
    if (trouble == null) {
      return false;
    }
    boolean worthALine = trouble.endUntold;
    trouble.recovered = true;
    trouble.endUntold = false;
    return worthALine;
  }
}
