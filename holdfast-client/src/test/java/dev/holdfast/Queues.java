package dev.holdfast;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;

/** What the listener's tests share. */
final class Queues {
  private Queues() {}

  static List<String> numbers(int from, int to) {
    return IntStream.range(from, to).mapToObj(Integer::toString).toList();
  }

  static void push(Redis<String, String> redis, String list, List<String> messages) {
    redis.lpush(list, messages.toArray(String[]::new));
  }

  static void until(Callable<Boolean> condition) {
    await()
        .dontCatchUncaughtExceptions()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(90))
        .until(condition);
  }

  static void awaitDrained(Listener<?> listener) {
    until(
        () -> {
          QueueCounts counts = listener.counts();
          return counts.waiting() + counts.inFlight() == 0;
        });
  }
}
