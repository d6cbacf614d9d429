package dev.holdfast.internal.queue;

import static java.util.concurrent.TimeUnit.SECONDS;

/**
 * What a session knows of its lease, and of outages, by the loop's clock. Owned by the loop, except
 * for {@link #isOwnedAt}.
 */
final class Tenure {
  private final long lease;
  private boolean heard;
  private long firstHeard;
  private long lastHeard;
  private long quietUntil;
  private volatile long ownedUntil;

  Tenure(long leaseNanos) {
    this.lease = leaseNanos;
  }

  /** Returns how often the lease is renewed, and due retries and dead holders are looked for. */
  long tick() {
    return Math.min(lease / 4, SECONDS.toNanos(1));
  }

  /** Notes that a call that was sent at {@code sentAt} has renewed the lease. */
  void renewed(long sentAt, long now) {
    if (!heard) {
      heard = true;
      firstHeard = now;
    } else if (now - lastHeard > lease / 2) {
      // What kept this listener away may have kept the others away: they get a lease to return.
      quietUntil = now + lease;
    }
    lastHeard = now;
    ownedUntil = Math.max(ownedUntil, sentAt + lease);
  }

  boolean isOverdue(long now) {
    return now - lastHeard > tick() / 2;
  }

  boolean isOwnedAt(long now) {
    return now < ownedUntil;
  }

  boolean mayTakeOver(long now) {
    return now >= quietUntil;
  }

  /** Returns whether it has been here so long that any live holder would have renewed meanwhile. */
  boolean isSteady(long now) {
    return heard && now - firstHeard >= lease;
  }
}
