package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.inThread;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.faults.Clients.Client;
import dev.holdfast.testkit.RedisServer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** One thread for each client, which pushes unique ids and notes what it is told of each. */
final class Writers implements AutoCloseable {
  private static final String LIST = "ids";

  private final Map<String, Outcome> told = new ConcurrentHashMap<>();
  private final Map<Client, AtomicInteger> successes = new ConcurrentHashMap<>();
  private final List<CompletableFuture<?>> threads = new ArrayList<>();
  private volatile boolean stopped;

  Writers(Clients clients) {
    clients.warm();
    clients.each(client -> successes.put(client, new AtomicInteger()));
    clients.each(client -> threads.add(inThread(() -> write(client))));
    awaitProgress();
  }

  void awaitProgress() {
    successes
        .values()
        .forEach(
            count -> {
              int before = count.get();
              eventually(() -> assertThat(count).hasValueGreaterThan(before + 20));
            });
  }

  List<String> told(Outcome outcome) {
    return told.keySet().stream().filter(id -> told.get(id) == outcome).toList();
  }

  /** Stops, checks that nothing ran twice or against its outcome, and returns the ids that ran. */
  Set<String> audit(RedisServer primary) {
    close();
    List<String> stored =
        ((List<?>) primary.call("LRANGE", LIST, 0, -1)).stream().map(Object::toString).toList();
    Set<String> distinct = new HashSet<>(stored);
    assertThat(stored).hasSameSizeAs(distinct);
    assertThat(told(Outcome.NOT_APPLIED)).noneMatch(distinct::contains);
    return distinct;
  }

  @Override
  public void close() {
    stopped = true;
    threads.forEach(CompletableFuture::join);
  }

  private int write(Client client) {
    int next = 0;
    while (!stopped) {
      String id = client.key() + next++;
      try {
        client.primary().rpush(LIST, id);
        told.put(id, Outcome.APPLIED);
        successes.get(client).incrementAndGet();
      } catch (HoldfastException e) {
        told.put(id, e.outcome());
      }
      LockSupport.parkNanos(MILLISECONDS.toNanos(3)); // Leaves the machine to the other tests.
    }
    return next;
  }
}
