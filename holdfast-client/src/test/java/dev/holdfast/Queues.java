package dev.holdfast;

import static org.awaitility.Awaitility.await;

import dev.holdfast.internal.command.Slots;
import dev.holdfast.testkit.RedisCluster;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/** What the listener's tests share. */
final class Queues {
  private Queues() {}

  /** Writes down a client's events about queues. */
  static final class Heard implements EventListener {
    final List<String> events = new CopyOnWriteArrayList<>();
    volatile String lastFailedCall = "";

    @Override
    public void callFinished(CallEvent call) {
      if (call.failure() != null) {
        lastFailedCall = call.command() + " " + call.failure();
      }
    }

    @Override
    public void messageHandled(String list, Duration took) {
      events.add("handled " + list);
    }

    @Override
    public void messageFailed(String list, int attempt, Duration took, Throwable cause) {
      events.add("failed " + list + " " + attempt + " " + cause.getMessage());
    }

    @Override
    public void messageDeadLettered(String list) {
      events.add("dead " + list);
    }

    @Override
    public void messagesTakenOver(String list, int count) {
      events.add("took over " + list + " " + count);
    }

    @Override
    public void leaseLost(String list) {
      events.add("lost " + list);
    }
  }

  static List<String> numbers(int from, int to) {
    return IntStream.range(from, to).mapToObj(Integer::toString).toList();
  }

  static void push(Redis<String, String> redis, String list, List<String> messages) {
    redis.lpush(list, messages.toArray(String[]::new));
  }

  static List<String> keys(Redis<String, String> redis, String pattern) {
    return redis.call("KEYS", pattern).asList().stream().map(Reply::asString).toList();
  }

  /** Returns the name of one of the keys of a list whose name has no stray brace. */
  static String key(String list, String part) {
    return list + ":{" + Slots.tag(RedisCluster.slotOf(list)) + "}" + part;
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
