package dev.holdfast.internal.queue;

import org.jspecify.annotations.Nullable;

/** The seam between a {@link Session} and whatever runs its handlers. Called on the loop. */
public interface Workers {
  /** Queues a job, and does not block. Jobs must be started in the order in which they come. */
  void offer(Job job);

  /**
   * The session is over, and none of its jobs is running.
   *
   * @param failure why it could not go on; null if it was stopped
   */
  void ended(@Nullable RuntimeException failure);
}
