package dev.holdfast.internal.dispatch;

import dev.holdfast.Outcome;
import dev.holdfast.internal.command.Cancellation;
import dev.holdfast.internal.connection.Fault;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One future for several: a batch, or a command that is split over a cluster. Thread-safe. */
final class Gather<T extends @Nullable Object> extends Promise<T> {
  private final List<? extends Promise<?>> parts;
  private final Supplier<T> result;

  /** The parts that have not ended. Until it starts, and their number is known, far too many. */
  private final AtomicInteger pending = new AtomicInteger(Integer.MAX_VALUE);

  private int adopted;

  private volatile boolean cancelled;

  /**
   * Makes one whose parts are {@linkplain #adopt adopted} before anyone else can see them.
   *
   * @param result runs when all parts have ended, and gives the value or throws the failure
   */
  Gather(Dispatcher dispatcher, List<? extends Promise<?>> parts, Supplier<T> result) {
    super(dispatcher);
    this.parts = parts;
    this.result = result;
  }

  /** Returns the outcome of {@code parts} taken together. They must all have ended. */
  static Outcome outcome(List<? extends Promise<?>> parts) {
    boolean some = false;
    boolean all = true;
    for (Promise<?> part : parts) {
      if (part.isWrite()) {
        Throwable failure = part.failure();
        Outcome outcome = failure == null ? Outcome.APPLIED : Outcome.of(failure);
        if (outcome == Outcome.UNKNOWN) {
          return outcome;
        }
        some |= outcome != Outcome.NOT_APPLIED;
        all &= outcome == Outcome.APPLIED;
      }
    }
    return !some ? Outcome.NOT_APPLIED : all ? Outcome.APPLIED : Outcome.PARTLY_APPLIED;
  }

  void adopt(Promise<?> part) {
    adopted++;
    part.parent = this;
  }

  void partEnded() {
    if (pending.decrementAndGet() != 0) {
      return;
    }
    T value;
    try {
      value = result.get();
    } catch (RuntimeException | Error e) {
      Outcome outcome = Outcome.of(e);
      settleWith(
          cancelled ? new Cancellation("Cancelled; the outcome is " + outcome + ".", outcome) : e);
      return;
    }
    settle(value, null);
  }

  @Override
  boolean isWrite() {
    return parts.stream().anyMatch(Promise::isWrite);
  }

  @Override
  int width() {
    return parts.size();
  }

  @Override
  void enlist(List<Call<?>> calls, long now) {
    long latest = 1;
    for (Promise<?> part : parts) {
      part.enlist(calls, now);
      latest = Math.max(latest, part.deadline);
    }
    deadline = latest;
    pending.addAndGet(adopted + 1 - Integer.MAX_VALUE);
    partEnded();
  }

  @Override
  void abort(Fault fault) {
    fromLast(part -> part.abort(fault));
  }

  @Override
  void expire() {
    fromLast(Promise::expire);
  }

  @Override
  void cancel() {
    cancelled = true;
    fromLast(Promise::cancel);
  }

  /** The loop may be sending meanwhile, and must not send a part after one that was stopped. */
  private void fromLast(Consumer<Promise<?>> ending) {
    Siblings.end(
        () -> {
          for (int i = parts.size() - 1; i >= 0; i--) {
            ending.accept(parts.get(i));
          }
        });
  }
}
