package dev.holdfast;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A message that a {@link Subscription} received. It is as thread-safe as its payload.
 *
 * @param <K> the type of channels
 * @param <V> the type of payloads
 */
public final class Message<K, V> {
  private final K channel;
  private final V payload;
  private final @Nullable String pattern;
  private final boolean afterGap;

  Message(K channel, V payload, @Nullable String pattern, boolean afterGap) {
    this.channel = channel;
    this.payload = payload;
    this.pattern = pattern;
    this.afterGap = afterGap;
  }

  /** Returns the channel that it was published to. */
  public K channel() {
    return channel;
  }

  /** Returns what was published. */
  public V payload() {
    return payload;
  }

  /** Returns the pattern that matched its channel, if it came through {@code psubscribe}. */
  public Optional<String> pattern() {
    return Optional.ofNullable(pattern);
  }

  /** Returns whether messages may be missing between the subscription's last one and this. */
  public boolean afterGap() {
    return afterGap;
  }

  /** Leaves out the payload, which may be secret. */
  @Override
  public String toString() {
    return "Message[" + channel + (afterGap ? ", after a gap]" : "]");
  }
}
