package dev.holdfast.internal.topology;

import dev.holdfast.internal.config.Settings;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the calls and bytes that the client holds for one shard. Thread-safe.
 *
 * <p>A call is admitted while there is any room, so that a value or a batch of any size can pass.
 */
public final class Budget {
  /** Both counts share one word, so that a call costs one atomic step each way. */
  private static final int BYTE_BITS = 38;

  private static final long BYTE_MASK = (1L << BYTE_BITS) - 1;

  /** Set by a call that nobody waits for, and cleared only when nothing else is held. */
  private static final long MIXED = Long.MIN_VALUE;

  private final AtomicLong used = new AtomicLong();
  private final long maxCalls;
  private final long maxBytes;

  public Budget(Settings settings) {
    this.maxCalls = Math.min(settings.maxPendingCalls(), 1L << (Long.SIZE - BYTE_BITS - 2));
    this.maxBytes = Math.min(settings.maxPendingBytes(), BYTE_MASK / 2);
  }

  /** {@code awaited} says that the call's thread makes no other call until this one has ended. */
  public boolean tryAcquire(int bytes, boolean awaited) {
    long cost = cost(true, bytes);
    long before = used.getAndAdd(cost);
    if (calls(before) >= maxCalls || (before & BYTE_MASK) >= maxBytes) {
      release(true, bytes);
      return false;
    }
    if (awaited && before == MIXED) {
      used.compareAndSet(MIXED + cost, cost);
    } else if (!awaited && (before & MIXED) == 0) {
      used.updateAndGet(word -> word | MIXED);
    }
    return true;
  }

  /**
   * Returns whether it holds at most {@code limit} calls, and none that a thread could overtake.
   */
  public boolean holdsOnlyAwaited(int limit) {
    long now = used.get();
    return now == MIXED || ((now & MIXED) == 0 && calls(now) <= limit);
  }

  /** Counts the bytes of a call whose batch has already been admitted. */
  public void acquireBytes(int bytes) {
    used.getAndAdd(bytes);
  }

  public void release(boolean call, int bytes) {
    used.getAndAdd(-cost(call, bytes));
  }

  @Override
  public String toString() {
    long now = used.get();
    return String.format(
        "%d calls (maxPendingCalls is %d) of %d bytes (maxPendingBytes is %d)",
        calls(now), maxCalls, now & BYTE_MASK, maxBytes);
  }

  private static long calls(long word) {
    return (word & ~MIXED) >>> BYTE_BITS;
  }

  private static long cost(boolean call, int bytes) {
    return (call ? 1L << BYTE_BITS : 0) + bytes;
  }
}
