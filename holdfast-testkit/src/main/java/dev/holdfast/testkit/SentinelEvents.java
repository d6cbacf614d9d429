package dev.holdfast.testkit;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * A record of all that a group's sentinels have published since {@link
 * SentinelGroup#watchEvents()}. It holds one connection to each sentinel, and follows one that
 * restarts. It ends with its group, or when closed. Thread-safe.
 */
public final class SentinelEvents implements AutoCloseable {
  private static final long RECONNECT_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final Consumer<SentinelEvent> listener;
  private final List<SentinelEvent> events = new ArrayList<>();
  private final Map<String, CountDownLatch> arrivals = new ConcurrentHashMap<>();
  private final Set<RedisServer> subscribed = ConcurrentHashMap.newKeySet();
  private final Set<RawConnection> connections = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  SentinelEvents(Consumer<SentinelEvent> listener) {
    this.listener = listener;
  }

  /** The events so far, oldest first. */
  public synchronized List<SentinelEvent> all() {
    return events.stream().sorted(Comparator.comparingLong(SentinelEvent::nanoTime)).toList();
  }

  /** The first event of this name from any sentinel, if there has been one. */
  public Optional<SentinelEvent> first(String name) {
    return all().stream().filter(event -> event.name().equals(name)).findFirst();
  }

  /** Returns the first event of this name, the moment that there is one. */
  public SentinelEvent await(String name) {
    Wait.forLatch("the sentinel event " + name, arrivalOf(name));
    return first(name).orElseThrow();
  }

  /** Stops watching. The events so far can still be read. */
  @Override
  public void close() {
    closed = true;
    connections.forEach(RawConnection::close);
  }

  void watch(List<RedisServer> sentinels) {
    sentinels.forEach(s -> Sockets.startThread("events-" + s.port(), () -> follow(s)));
    Wait.until(
        "subscriptions to the sentinels",
        () -> subscribed.containsAll(ServerGroup.running(sentinels)));
  }

  private void follow(RedisServer sentinel) {
    while (!closed) {
      try (RawConnection connection = sentinel.connect()) {
        read(sentinel, connection);
      } catch (UncheckedIOException | ErrorReplyException e) {
        LockSupport.parkNanos(RECONNECT_NANOS);
      }
    }
  }

  private void read(RedisServer sentinel, RawConnection connection) {
    connections.add(connection);
    try {
      connection.timeout(Duration.ZERO).call("PSUBSCRIBE", "*");
      subscribed.add(sentinel);
      while (!closed) {
        List<?> push = (List<?>) connection.read();
        long now = System.nanoTime();
        add(new SentinelEvent(now, sentinel, push.get(2).toString(), push.get(3).toString()));
      }
    } finally {
      connections.remove(connection);
    }
  }

  private void add(SentinelEvent event) {
    synchronized (this) {
      events.add(event);
    }
    arrivalOf(event.name()).countDown();
    try {
      listener.accept(event);
    } catch (RuntimeException | AssertionError e) {
      Thread thread = Thread.currentThread();
      thread.getUncaughtExceptionHandler().uncaughtException(thread, e);
    }
  }

  private CountDownLatch arrivalOf(String name) {
    return arrivals.computeIfAbsent(name, unused -> new CountDownLatch(1));
  }
}
