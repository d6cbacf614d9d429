package dev.holdfast.command;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** An entry that a consumer has taken and not acknowledged. */
public final class PendingEntry extends CommandResult {
  private final String id;
  private final String consumer;
  private final Duration idle;
  private final long deliveries;

  /** Creates one, for example for a test. */
  public PendingEntry(String id, String consumer, Duration idle, long deliveries) {
    this.id = id;
    this.consumer = consumer;
    this.idle = idle;
    this.deliveries = deliveries;
  }

  /** Returns its id. */
  public String id() {
    return id;
  }

  /** Returns the consumer that has it. */
  public String consumer() {
    return consumer;
  }

  /** Returns how long ago it was last delivered. */
  public Duration idle() {
    return idle;
  }

  /** Returns how often it has been delivered. */
  public long deliveries() {
    return deliveries;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {id, consumer, idle, deliveries};
  }
}
