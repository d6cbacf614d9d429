package dev.holdfast;

import static dev.holdfast.Clusters.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** A thread for each key, which counts it up and fails at a call that fails, repeats or is lost. */
final class ClusterLoad implements AutoCloseable {
  private final List<Counter> counters;
  private volatile boolean stopped;

  private record Counter(AtomicLong acknowledged, CompletableFuture<Void> run) {}

  ClusterLoad(Redis<String, String> redis, List<String> keys) {
    counters = keys.stream().map(key -> start(redis.withTimeout(Clusters.LONG), key)).toList();
    awaitProgress();
  }

  /** Waits until each key has had a few more writes. */
  void awaitProgress() {
    for (Counter counter : counters) {
      long goal = counter.acknowledged().get() + 5;
      patiently().until(() -> counter.acknowledged().get() >= goal || counter.run().isDone());
    }
  }

  @Override
  public void close() {
    try {
      awaitProgress();
    } finally {
      stopped = true;
    }
    counters.forEach(counter -> counter.run().join());
  }

  private Counter start(Redis<String, String> redis, String key) {
    AtomicLong acknowledged = new AtomicLong();
    Runnable count =
        () -> {
          while (!stopped) {
            assertThat(redis.incr(key)).as(key).isEqualTo(acknowledged.incrementAndGet());
            LockSupport.parkNanos(500_000); // Leaves the servers a share of the cores.
          }
        };
    return new Counter(
        acknowledged, CompletableFuture.runAsync(count, task -> new Thread(task).start()));
  }
}
