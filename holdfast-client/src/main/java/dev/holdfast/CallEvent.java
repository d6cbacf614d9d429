package dev.holdfast;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A call that has ended. It holds no keys and no values, though a server's error may. Immutable.
 */
public final class CallEvent {
  private final String command;
  private final Duration duration;
  private final @Nullable Throwable failure;
  private final @Nullable Object attachment;

  /** Creates one, for example for a test of a listener. */
  public CallEvent(
      String command, Duration duration, @Nullable Throwable failure, @Nullable Object attachment) {
    this.command = command;
    this.duration = duration;
    this.failure = failure;
    this.attachment = attachment;
  }

  /** Returns the command's name in upper case; {@code EXEC} for a transaction. */
  public String command() {
    return command;
  }

  /** Returns how long the call took, with all its waits and attempts. */
  public Duration duration() {
    return duration;
  }

  /** Returns why it failed, or null if it succeeded. {@link Outcome#of} gives its outcome. */
  public @Nullable Throwable failure() {
    return failure;
  }

  /** Returns what this listener's {@link EventListener#callStarted} returned for the call. */
  public @Nullable Object attachment() {
    return attachment;
  }
}
