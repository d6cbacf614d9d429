package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.internal.io.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All calls that have not ended, and one timer for the earliest deadline among them. A call that
 * ends in time costs two links and no timer. Owned by the loop.
 */
final class Deadlines {
  private static final long MIN_PAUSE = MILLISECONDS.toNanos(1);

  /** Spaces the sweeps of a long list, so that they take a small share of the loop. */
  private static final long PAUSE_PER_CALL = 100;

  private final Loop loop;
  private @Nullable Call<?> head;
  private Loop.Timer timer = Loop.Timer.NONE;
  private long due = CallOptions.NO_DEADLINE;
  private @Nullable Runnable whenEmpty;

  Deadlines(Loop loop) {
    this.loop = loop;
  }

  void add(Call<?> call) {
    call.next = head;
    if (head != null) {
      head.previous = call;
    }
    head = call;
    if (call.deadline < due) {
      sweepAt(call.deadline);
    }
  }

  void remove(Call<?> call) {
    if (call.next != null) {
      call.next.previous = call.previous;
    }
    if (call.previous != null) {
      call.previous.next = call.next;
    } else {
      head = call.next;
    }
    call.previous = null;
    call.next = null;
    if (head == null && whenEmpty != null) {
      loop.execute(whenEmpty);
      whenEmpty = null;
    }
  }

  /** Runs {@code task} once, as soon as no call is left. */
  void whenEmpty(Runnable task) {
    if (head == null) {
      loop.execute(task);
    } else {
      whenEmpty = task;
    }
  }

  List<Call<?>> find(Predicate<Call<?>> test) {
    List<Call<?>> found = new ArrayList<>();
    for (Call<?> call = head; call != null; call = call.next) {
      if (test.test(call)) {
        found.add(call);
      }
    }
    return found;
  }

  private void sweepAt(long time) {
    timer.cancel();
    due = time;
    timer = loop.schedule(Math.max(0, time - loop.now()), this::sweep);
  }

  private void sweep() {
    long now = loop.now();
    due = CallOptions.NO_DEADLINE;
    find(call -> call.deadline <= now).forEach(Call::expire);
    long earliest = CallOptions.NO_DEADLINE;
    long pause = MIN_PAUSE;
    for (Call<?> call = head; call != null; call = call.next) {
      earliest = Math.min(earliest, call.deadline);
      pause += PAUSE_PER_CALL;
    }
    if (earliest < due) {
      sweepAt(Math.max(earliest, now + pause));
    }
  }
}
