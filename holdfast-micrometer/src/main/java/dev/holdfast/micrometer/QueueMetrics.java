package dev.holdfast.micrometer;

import dev.holdfast.HoldfastException;
import dev.holdfast.Listener;
import dev.holdfast.QueueCounts;
import dev.holdfast.Redis;
import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The counts of one queue, over all its listeners, as the gauge {@code holdfast.queue.messages}.
 *
 * <pre>{@code
 * QueueMetrics.of(redis.primary(), "jobs").bindTo(registry);
 * }</pre>
 *
 * <p>Reading a gauge asks the server, at most once a second, and waits at most 2 seconds. Without
 * an answer the gauges are {@code NaN}. Thread-safe.
 */
public final class QueueMetrics implements MeterBinder {
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final long FRESH_NANOS = Duration.ofSeconds(1).toNanos();

  /** No message is in two of these, so they add up. */
  private static final Map<String, ToLongFunction<QueueCounts>> STATES =
      Map.of(
          "ready", counts -> counts.waiting() - counts.retrying(),
          "retrying", QueueCounts::retrying,
          "in_flight", QueueCounts::inFlight,
          "dead", QueueCounts::dead);

  private final Listener<?> queue;
  private final Tags tags;

  private QueueMetrics(Listener<?> queue, Tags tags) {
    this.queue = queue;
    this.tags = tags;
  }

  /**
   * Returns the counts of {@code list}. It takes no message, and holds no connection of its own.
   *
   * @throws IllegalArgumentException if {@code redis} is a view of a replica
   */
  public static QueueMetrics of(Redis<String, ?> redis, String list) {
    return of(redis, list, Tags.empty());
  }

  /** Like {@link #of(Redis, String)}, and adds {@code tags} to each gauge. */
  public static QueueMetrics of(Redis<String, ?> redis, String list, Iterable<Tag> tags) {
    Listener<?> queue = Listener.on(redis.withTimeout(PATIENCE), list).build();
    return new QueueMetrics(queue, Tags.of(tags).and("list", list));
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    Sample sample = new Sample(registry.config().clock());
    STATES.forEach(
        (state, count) ->
            Gauge.builder("holdfast.queue.messages", () -> sample.read(count))
                .description("Messages in a queue, over all its listeners")
                .tags(tags.and("state", state))
                .register(registry));
  }

  /** One answer, shared by the gauges, so that a scrape makes one call. */
  private final class Sample {
    private final Clock clock;
    private @Nullable QueueCounts counts;
    private long staleAt;

    Sample(Clock clock) {
      this.clock = clock;
      this.staleAt = clock.monotonicTime();
    }

    synchronized double read(ToLongFunction<QueueCounts> count) {
      if (clock.monotonicTime() - staleAt >= 0) {
        try {
          counts = queue.counts();
        } catch (HoldfastException e) {
          counts = null;
        }
        staleAt = clock.monotonicTime() + FRESH_NANOS;
      }
      return counts == null ? Double.NaN : (double) count.applyAsLong(counts);
    }
  }
}
