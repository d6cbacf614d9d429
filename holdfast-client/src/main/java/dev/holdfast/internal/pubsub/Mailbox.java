package dev.holdfast.internal.pubsub;

import java.util.ArrayDeque;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A subscription's messages and gaps, in order, from the loop to their consumer. It never makes the
 * loop wait: when it is full, the oldest messages become a gap. Thread-safe.
 */
public final class Mailbox {
  private static final int DEFAULT_MESSAGES = 65_536;
  private static final long DEFAULT_BYTES = 32L << 20;

  /** What a consumer takes. */
  public sealed interface Item {}

  /** The place where messages may be missing. */
  public enum Gap implements Item {
    GAP
  }

  /** A message as it came. The pattern is null unless one matched it. */
  public static final class Letter implements Item {
    public final @Nullable String pattern;
    public final byte[] channel;
    public final byte[] payload;

    Letter(@Nullable String pattern, byte[] channel, byte[] payload) {
      this.pattern = pattern;
      this.channel = channel;
      this.payload = payload;
    }

    private long size() {
      return (pattern == null ? 0L : pattern.length()) + channel.length + payload.length;
    }
  }

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();

  /** No two gaps stand side by side, so the bound on messages also bounds them. */
  private final ArrayDeque<Item> items = new ArrayDeque<>();

  private int maxMessages = DEFAULT_MESSAGES;
  private long maxBytes = DEFAULT_BYTES;
  private int messages;
  private long bytes;
  private long dropped;
  private volatile boolean closed;

  /** Returns the next item, or null if none comes in time or this is closed. */
  public @Nullable Item take(long nanos) throws InterruptedException {
    lock.lockInterruptibly();
    try {
      for (long left = nanos; items.isEmpty(); left = changed.awaitNanos(left)) {
        if (closed || left <= 0) {
          return null;
        }
      }
      return removeFirst();
    } finally {
      lock.unlock();
    }
  }

  public void limit(int newMaxMessages, long newMaxBytes) {
    lock.lock();
    try {
      maxMessages = newMaxMessages;
      maxBytes = newMaxBytes;
      trim();
    } finally {
      lock.unlock();
    }
  }

  public long dropped() {
    lock.lock();
    try {
      return dropped;
    } finally {
      lock.unlock();
    }
  }

  public boolean isClosed() {
    return closed;
  }

  /** Returns whether messages were dropped to make room. */
  boolean add(Item item) {
    lock.lock();
    try {
      if (closed || item == items.peekLast()) {
        return false;
      }
      items.add(item);
      count(item, 1);
      changed.signal();
      return trim();
    } finally {
      lock.unlock();
    }
  }

  void close() {
    lock.lock();
    try {
      closed = true;
      items.clear();
      messages = 0;
      changed.signalAll();
    } finally {
      lock.unlock();
    }
  }

  /** The newest message stays, so that one of any size can pass. */
  private boolean trim() {
    long before = dropped;
    while (messages > maxMessages || (bytes > maxBytes && messages > 1)) {
      if (removeFirst() instanceof Letter) {
        dropped++;
      }
    }
    if (dropped > before && items.peekFirst() != Gap.GAP) {
      items.addFirst(Gap.GAP);
    }
    return dropped > before;
  }

  private Item removeFirst() {
    Item item = items.removeFirst();
    count(item, -1);
    return item;
  }

  private void count(Item item, int sign) {
    if (item instanceof Letter letter) {
      messages += sign;
      bytes += sign * letter.size();
    }
  }
}
