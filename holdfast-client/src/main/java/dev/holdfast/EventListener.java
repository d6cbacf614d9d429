package dev.holdfast;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Hears what a client does, for logs, metrics and traces. Every method does nothing by default.
 *
 * <p>Most are called on the client's I/O thread, and some on callers' threads, so a listener must
 * be thread-safe, quick, and never block. What it throws is logged and otherwise ignored.
 */
public interface EventListener {
  /** A connection to a data node or a sentinel is ready. */
  default void connected(Address node) {}

  /** An attempt to connect failed. In an outage this comes several times a second. */
  default void connectFailed(Address node, HoldfastException cause) {}

  /**
   * A connection that was ready has ended. The cause is null if the client had no more use for it.
   */
  default void disconnected(Address node, @Nullable HoldfastException cause) {}

  /** A failover has begun, and new writes wait instead of going to {@code primary}. */
  default void holdStarted(Address primary) {}

  /** Writes flow again, to a new primary or to the same. */
  default void holdEnded(Duration held) {}

  /** Another node is now the primary: of the service, or of one shard of a cluster. */
  default void primaryChanged(Address from, Address to) {}

  /** A call has failed for the {@code failures}-th time, and is tried again after {@code delay}. */
  default void retrying(String command, int failures, Duration delay, HoldfastException cause) {}

  /**
   * A call begins. This runs on the caller's thread.
   *
   * @return anything, such as a span, to get back from {@link CallEvent#attachment()}
   */
  default @Nullable Object callStarted(String command) {
    return null;
  }

  /** A call has ended, well or not. It comes once for each {@link #callStarted}. */
  default void callFinished(CallEvent call) {}

  /**
   * A blocking pop was cancelled, interrupted or timed out, but had taken something all the same.
   * This is the only copy of it.
   */
  default void abandonedPop(String command, Reply reply) {}

  /** A {@link Listener}'s handler has returned. {@code list} is the list's name, read as UTF-8. */
  default void messageHandled(String list, Duration took) {}

  /** A handler, or the codec before it, has thrown. The first {@code attempt} is 1. */
  default void messageFailed(String list, int attempt, Duration took, Throwable cause) {}

  /** A message has gone to the dead-letter list. */
  default void messageDeadLettered(String list) {}

  /** A {@link Listener} has freed the messages of another, whose lease had run out. */
  default void messagesTakenOver(String list, int count) {}

  /**
   * A {@link Listener} has found that its lease is gone, so that its messages in flight may come
   * twice. It carries on with a new lease.
   */
  default void leaseLost(String list) {}
}
