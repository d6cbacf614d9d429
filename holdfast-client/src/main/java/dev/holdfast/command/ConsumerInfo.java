package dev.holdfast.command;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The state of a consumer in a group. */
public final class ConsumerInfo extends CommandResult {
  private final String name;
  private final long pending;
  private final Duration idle;

  /** Creates one, for example for a test. */
  public ConsumerInfo(String name, long pending, Duration idle) {
    this.name = name;
    this.pending = pending;
    this.idle = idle;
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns how many entries it has taken and not acknowledged. */
  public long pending() {
    return pending;
  }

  /** Returns how long ago the server last heard from it. */
  public Duration idle() {
    return idle;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {name, pending, idle};
  }
}
