package dev.holdfast.internal.dispatch;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands calls from any thread to the loop. It is a stack threaded through the calls themselves, so
 * that it allocates nothing, and many calls share one wake-up.
 */
final class Inbox {
  private static final Object CLOSED = new Object();

  private final AtomicReference<@Nullable Object> top = new AtomicReference<>();
  private final Runnable wake;

  Inbox(Runnable wake) {
    this.wake = wake;
  }

  /** Adds a chain of calls, linked from the newest to the oldest. Returns false once closed. */
  boolean add(Call<?> newest, Call<?> oldest) {
    while (true) {
      Object before = top.get();
      if (before == CLOSED) {
        oldest.next = null;
        return false;
      }
      oldest.next = (Call<?>) before;
      if (top.compareAndSet(before, newest)) {
        if (before == null) {
          wake.run();
        }
        return true;
      }
    }
  }

  /** Takes all calls, oldest first. For the loop. */
  void drain(Consumer<Call<?>> taker) {
    if (top.get() != CLOSED) {
      hand(top.getAndSet(null), taker);
    }
  }

  /** Takes the last calls, and refuses all later ones. For the loop. */
  void close(Consumer<Call<?>> taker) {
    hand(top.getAndSet(CLOSED), taker);
  }

  private static void hand(@Nullable Object newest, Consumer<Call<?>> taker) {
    Call<?> oldest = null;
    Call<?> call = newest instanceof Call<?> some ? some : null;
    while (call != null) {
      Call<?> older = call.next;
      call.next = oldest;
      oldest = call;
      call = older;
    }
    while (oldest != null) {
      Call<?> newer = oldest.next;
      oldest.next = null;
      taker.accept(oldest);
      oldest = newer;
    }
  }
}
