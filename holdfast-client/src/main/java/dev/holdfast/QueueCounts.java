package dev.holdfast;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How many messages a queue had at one moment, over all its listeners. Immutable. */
public final class QueueCounts {
  private final long waiting;
  private final long retrying;
  private final long inFlight;
  private final long dead;

  /** Creates one, for example for a test. {@code waiting} includes {@code retrying}. */
  public QueueCounts(long waiting, long retrying, long inFlight, long dead) {
    this.waiting = waiting;
    this.retrying = retrying;
    this.inFlight = inFlight;
    this.dead = dead;
  }

  /** Returns how many wait for a listener: those in the list, and those {@link #retrying}. */
  public long waiting() {
    return waiting;
  }

  /** Returns how many of the waiting ones have failed, or were taken over, and will come again. */
  public long retrying() {
    return retrying;
  }

  /** Returns how many are held by listeners, also by dead ones that are not yet taken over. */
  public long inFlight() {
    return inFlight;
  }

  /** Returns how many are in the dead-letter list. */
  public long dead() {
    return dead;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof QueueCounts that
        && waiting == that.waiting
        && retrying == that.retrying
        && inFlight == that.inFlight
        && dead == that.dead;
  }

  @Override
  public int hashCode() {
    return Objects.hash(waiting, retrying, inFlight, dead);
  }

  @Override
  public String toString() {
    return "%d waiting (%d retrying), %d in flight, %d dead"
        .formatted(waiting, retrying, inFlight, dead);
  }
}
