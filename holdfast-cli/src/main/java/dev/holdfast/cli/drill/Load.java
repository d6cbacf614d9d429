package dev.holdfast.cli.drill;

import dev.holdfast.cli.drill.Write.Answer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The threads that write unique ids and read through one subject, and what they were told. */
final class Load implements AutoCloseable {
  static final int WRITERS = 8;
  static final int WRITES_PER_SECOND = 780;

  /** How long a client may take to recover, or to end its last calls. */
  static final Duration PATIENCE = Duration.ofSeconds(20);

  private static final int READERS = 2;
  private static final int READS_PER_SECOND = 100;

  /** What became of the reads. A wrong one returned another key's value. */
  record Reads(long total, long failed, long wrong) {}

  private final String name;
  private final Keys keys;
  private final Subject.Client client;
  private final long limit;
  private final Journal journal;
  private final List<Thread> threads = new ArrayList<>();
  private final ReadWriteLock gate = new ReentrantReadWriteLock();
  private final AtomicLong nextId = new AtomicLong();
  private final AtomicLongArray lastAcknowledged = new AtomicLongArray(WRITERS);
  private final AtomicLong acknowledged = new AtomicLong();
  private final AtomicLong reads = new AtomicLong();
  private final AtomicLong failedReads = new AtomicLong();
  private final AtomicLong wrongReads = new AtomicLong();
  private final AtomicReference<@Nullable String> firstFailure = new AtomicReference<>();
  private final AtomicReference<@Nullable Throwable> breakdown = new AtomicReference<>();
  private volatile boolean stopping;

  /** Takes over the client, and writes the ids below {@code limit} once it is started. */
  Load(String name, Keys keys, Subject.Client client, long limit) {
    this.name = name;
    this.keys = keys;
    this.client = client;
    this.limit = limit;
    this.journal = new Journal();
  }

  void start() {
    for (int i = 0; i < WRITERS; i++) {
      int writer = i;
      lastAcknowledged.set(writer, -1);
      repeat("writer", i, WRITERS, WRITES_PER_SECOND, () -> write(writer));
    }
    for (int i = 0; i < READERS; i++) {
      repeat("reader", i, READERS, READS_PER_SECOND, this::read);
    }
  }

  String name() {
    return name;
  }

  Keys keys() {
    return keys;
  }

  Journal journal() {
    return journal;
  }

  /** How many ids have been given out, which is also the next one. */
  long issued() {
    return nextId.get();
  }

  long acknowledged() {
    return acknowledged.get();
  }

  Reads reads() {
    return new Reads(reads.get(), failedReads.get(), wrongReads.get());
  }

  Optional<String> firstFailure() {
    return Optional.ofNullable(firstFailure.get());
  }

  boolean everyWriterReached(long id) {
    return IntStream.range(0, WRITERS).allMatch(writer -> lastAcknowledged.get(writer) >= id);
  }

  /** Runs the action while no write is in flight. */
  void atRest(Runnable action) {
    gate.writeLock().lock();
    try {
      action.run();
    } finally {
      gate.writeLock().unlock();
    }
  }

  /** Lets the calls in flight end, and closes the client, so that nothing is written later. */
  void finish() {
    stopping = true;
    Waits.within(PATIENCE, this::hasStopped);
    threads.forEach(Thread::interrupt);
    boolean stopped = Waits.within(PATIENCE, this::hasStopped);
    client.close();
    if (!stopped && !Waits.within(PATIENCE, this::hasStopped)) {
      throw new IllegalStateException("A call of " + name + " outlived an interrupt and close()");
    }
    threads.clear();
    Throwable cause = breakdown.get();
    if (cause != null) {
      throw new IllegalStateException("A thread of " + name + " died: " + cause, cause);
    }
  }

  @Override
  public void close() {
    try (journal) {
      if (!stopping) {
        stopping = true;
        threads.forEach(Thread::interrupt);
        client.close();
      }
    }
  }

  private boolean hasStopped() {
    return threads.stream().noneMatch(Thread::isAlive);
  }

  /** The threads take turns evenly, and do not make up for a stall with a burst. */
  private void repeat(String role, int index, int count, int perSecond, Runnable call) {
    long step = TimeUnit.SECONDS.toNanos(1) / perSecond;
    Runnable loop =
        () -> {
          try {
            long due = System.nanoTime() + index * step;
            while (!stopping) {
              LockSupport.parkNanos(due - System.nanoTime());
              call.run();
              due = Math.max(due + count * step, System.nanoTime());
            }
          } catch (RuntimeException | Error e) {
            breakdown.compareAndSet(null, e);
          }
        };
    threads.add(Waits.startThread(name + "-" + role + "-" + index, loop));
  }

  private void write(int writer) {
    gate.readLock().lock();
    try {
      long id = nextId.getAndUpdate(next -> Math.min(next + 1, limit));
      if (id < limit) {
        long start = System.nanoTime();
        Answer answer = send(id);
        journal.add(id, writer, start, answer);
        if (answer == Answer.ACKNOWLEDGED) {
          acknowledged.incrementAndGet();
          lastAcknowledged.set(writer, id);
        }
      }
    } finally {
      gate.readLock().unlock();
    }
  }

  private Answer send(long id) {
    try {
      client.write(keys.listOf(id), Long.toString(id));
      return Answer.ACKNOWLEDGED;
    } catch (RuntimeException e) {
      firstFailure.compareAndSet(null, e.toString());
      return client.outcomeOf(e).map(Answer::of).orElse(Answer.UNTOLD);
    }
  }

  private void read() {
    String key = Keys.constant((int) (reads.getAndIncrement() % Keys.COUNT));
    try {
      String value = client.read(key);
      // A replica that is still syncing has nothing, which is stale but not wrong.
      if (value != null && !value.equals(key)) {
        wrongReads.incrementAndGet();
      }
    } catch (RuntimeException e) {
      firstFailure.compareAndSet(null, e.toString());
      failedReads.incrementAndGet();
    }
  }
}
