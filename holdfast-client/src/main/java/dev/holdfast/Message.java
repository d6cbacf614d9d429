package dev.holdfast;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A message that a {@link Subscription} received. It is as thread-safe as its payload. Two are
 * equal if their parts are, with a {@code byte[]} compared by content.
 *
 * @param <K> the type of channels
 * @param <V> the type of payloads
 */
public final class Message<K, V> {
  private final K channel;
  private final V payload;
  private final @Nullable String pattern;
  private final boolean afterGap;

  /** Creates one, for example for a test of a handler. */
  public Message(K channel, V payload, @Nullable String pattern, boolean afterGap) {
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

  /**
   * Returns the pattern that matched its channel, if it came through {@code psubscribe}, or else
   * null.
   */
  public @Nullable String pattern() {
    return pattern;
  }

  /** Returns whether messages may be missing between the subscription's last one and this. */
  public boolean afterGap() {
    return afterGap;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Message<?, ?> that && Arrays.deepEquals(parts(), that.parts());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(parts());
  }

  /** Leaves out the payload, which may be secret. */
  @Override
  public String toString() {
    return "Message[" + channel + (afterGap ? ", after a gap]" : "]");
  }

  private @Nullable Object[] parts() {
    return new Object[] {channel, payload, pattern, afterGap};
  }
}
