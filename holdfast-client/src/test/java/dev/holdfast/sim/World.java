package dev.holdfast.sim;

import dev.holdfast.internal.io.Loop;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The clock, the chance and the trace of one schedule. Everything in it runs on one thread. */
final class World {
  static final long MS = 1_000_000;

  /** Something that is due. */
  static final class Event implements Comparable<Event>, Loop.Timer {
    private final long at;
    private final long order;
    private Runnable task;

    private Event(long at, long order, Runnable task) {
      this.at = at;
      this.order = order;
      this.task = task;
    }

    @Override
    public void cancel() {
      task = null;
    }

    @Override
    public int compareTo(Event other) {
      return at != other.at ? Long.compare(at, other.at) : Long.compare(order, other.order);
    }
  }

  /** No schedule needs this many. One that gets here is spinning. */
  long maxEvents = 3_000_000;

  final SplittableRandom random;
  final Map<Situation, Long> counts = new EnumMap<>(Situation.class);
  private final PriorityQueue<Event> due = new PriorityQueue<>();
  private final List<String> trace;
  private long now;
  private long events;
  private Violation violation;

  /** A null {@code trace} keeps none. */
  World(long seed, List<String> trace) {
    this.random = new SplittableRandom(seed);
    this.trace = trace;
  }

  long now() {
    return now;
  }

  Event at(long time, Runnable task) {
    Event event = new Event(Math.max(now, time), events++, task);
    due.add(event);
    return event;
  }

  Event after(long nanos, Runnable task) {
    return at(now + nanos < 0 ? Long.MAX_VALUE : now + nanos, task);
  }

  /** Runs events until {@code done}, or for {@code nanos}. Returns whether it is done. */
  boolean runUntil(BooleanSupplier done, long nanos) {
    long limit = now + nanos;
    while (!done.getAsBoolean()) {
      if (due.isEmpty() || due.peek().at > limit) {
        now = limit;
        return false;
      }
      Event event = due.poll();
      if (event.task != null) {
        now = event.at;
        event.task.run();
      }
      if (events > maxEvents) {
        fail(Rule.BOUNDED, "something spins: " + events + " events");
      }
      throwIfFailed();
    }
    return true;
  }

  void runFor(long nanos) {
    runUntil(() -> false, nanos);
  }

  /** Returns how many events are due, or were and have been cancelled. */
  int backlog() {
    return due.size();
  }

  /** Notes a violation. It is not thrown here, where the client could catch it. */
  void fail(Rule rule, String detail) {
    if (violation == null) {
      violation = new Violation(rule, detail);
      log(() -> "VIOLATION " + violation.getMessage());
    }
  }

  void throwIfFailed() {
    if (violation != null) {
      throw violation;
    }
  }

  void count(Situation situation) {
    counts.merge(situation, 1L, Long::sum);
  }

  void countIf(boolean condition, Situation situation) {
    if (condition) {
      count(situation);
    }
  }

  /** The line must not draw on chance: a run is the same with and without its trace. */
  void log(Supplier<String> line) {
    if (trace != null) {
      trace.add(String.format(Locale.ROOT, "%10.3f  %s", now / 1e6, line.get()));
    }
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  /** Returns nanoseconds between two numbers of milliseconds; each tenfold range is as likely. */
  long millis(double least, double most) {
    return (long) (least * Math.pow(most / least, random.nextDouble()) * MS);
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
