package dev.holdfast.benchmarks.speed;

import static dev.holdfast.benchmarks.speed.Entrant.CLUSTER;
import static dev.holdfast.benchmarks.speed.Entrant.DURABLE;
import static dev.holdfast.benchmarks.speed.Entrant.HOLDFAST;
import static dev.holdfast.benchmarks.speed.Entrant.JEDIS;
import static dev.holdfast.benchmarks.speed.Entrant.LETTUCE;
import static dev.holdfast.benchmarks.speed.Entrant.ONCE;
import static dev.holdfast.benchmarks.speed.Entrant.REPLICATED;
import static dev.holdfast.benchmarks.speed.Entrant.STRONGEST;
import static dev.holdfast.benchmarks.speed.Entrant.TLS;
import static dev.holdfast.benchmarks.speed.Entrant.TUNED;
import static dev.holdfast.benchmarks.speed.Entrant.TUNED_TLS;

import java.util.List;

/** What is run, and by whom. The first entrant is the one that the others are compared with. */
@SuppressWarnings("ImmutableEnumChecker") // The lists are unmodifiable.
enum Workload {
  ONE("1 blocking thread", Style.THREADS, 1, HOLDFAST, JEDIS, LETTUCE, TUNED, ONCE),
  FOUR("4 blocking threads", Style.THREADS, 4, HOLDFAST, JEDIS, LETTUCE, TUNED),
  MANY(
      "64 blocking threads",
      Style.THREADS,
      64,
      HOLDFAST,
      JEDIS,
      LETTUCE,
      TUNED,
      ONCE,
      TLS,
      TUNED_TLS,
      CLUSTER),
  VIRTUAL("1,000 virtual threads", Style.VIRTUAL_THREADS, 1000, HOLDFAST, JEDIS, LETTUCE, TUNED),
  ASYNC(
      "async, 512 in flight",
      Style.ASYNC,
      512,
      HOLDFAST,
      LETTUCE,
      TUNED,
      ONCE,
      TLS,
      TUNED_TLS,
      CLUSTER),
  BATCH("batches of 100", Style.BATCHES, 1, HOLDFAST, JEDIS, LETTUCE, TUNED),
  LARGE("GET of 1 MiB", Style.LARGE, 1, HOLDFAST, JEDIS, LETTUCE, TUNED),
  QUEUE_ONE("queue, 1 worker", Style.QUEUE, 1, HOLDFAST, JEDIS),
  QUEUE_MANY("queue, 8 workers", Style.QUEUE, 8, HOLDFAST, JEDIS),
  DURABLE_ONE("2 replicas, 1 thread", Style.THREADS, 1, REPLICATED, DURABLE, STRONGEST),
  DURABLE_MANY("2 replicas, 64 threads", Style.THREADS, 64, REPLICATED, DURABLE, STRONGEST);

  /** How the commands are made. */
  enum Style {
    THREADS,
    VIRTUAL_THREADS,
    ASYNC,
    BATCHES,
    LARGE,
    QUEUE
  }

  final String label;
  final Style style;

  /** Threads, calls in flight, or workers. */
  final int width;

  final List<Entrant> entrants;

  Workload(String label, Style style, int width, Entrant... entrants) {
    this.label = label;
    this.style = style;
    this.width = width;
    this.entrants = List.of(entrants);
  }

  /**
   * Returns into how many turns a round is cut. The machine's speed drifts, and short turns spread
   * that evenly over the clients; but many threads, or a queue, take too long to get going.
   */
  int turns() {
    return width <= 4 && style != Style.QUEUE ? 7 : 1;
  }
}
