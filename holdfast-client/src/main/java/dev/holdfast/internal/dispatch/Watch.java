package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import dev.holdfast.CheckedFunction;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.Reply;
import dev.holdfast.WatchConflictException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Refusals;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** An optimistic transaction: it runs a block until what the block queued commits. One thread. */
public final class Watch {
  private static final long FIRST_PAUSE = MICROSECONDS.toNanos(100);
  private static final int MAX_DOUBLINGS = 8;

  private final Dispatcher dispatcher;
  private final CallOptions options;
  private final Command<Reply> watch;
  private final long deadline;
  private @Nullable Transaction last;
  private boolean doubt;

  public Watch(Dispatcher dispatcher, CallOptions options, Command<Reply> watch) {
    this.dispatcher = dispatcher;
    this.options = options;
    this.watch = watch;
    this.deadline = options.deadline(dispatcher.loop.now(), 0);
  }

  public <R extends @Nullable Object, X extends Exception> R run(
      CheckedFunction<Pipeline, R, X> block) throws X {
    if (options.replica()) {
      throw Refusals.of(watch, "replica() takes no writes. Use primary()");
    }
    try {
      return repeat(block);
    } catch (HoldfastException e) {
      if (doubt && e.outcome() != Outcome.UNKNOWN) {
        String message = "An earlier run of the transaction may or may not have committed. ";
        throw new OutcomeUnknownException(message + e.getMessage(), e);
      }
      throw e;
    }
  }

  private <R extends @Nullable Object, X extends Exception> R repeat(
      CheckedFunction<Pipeline, R, X> block) throws X {
    for (int runs = 1; ; runs++) {
      Lease lease = new Lease(connection -> {});
      Pipeline batch = new Pipeline(dispatcher, options.withLease(lease), true);
      last = null;
      try {
        return once(lease, batch, block);
      } catch (WatchConflictException conflict) {
        if (last == null) {
          throw conflict; // The block threw it, from a watch of its own.
        }
        doubt |= last.isInDoubt();
        pause(runs);
      } finally {
        batch.discard();
        // Only an EXEC on this very connection has cleared the watch.
        Transaction sent = last;
        boolean clean =
            sent != null
                && sent.isDone()
                && sent.failure() == null
                && sent.detour().failures == 0
                && !sent.detour().tried;
        dispatcher.loop.execute(() -> lease.release(clean));
      }
    }
  }

  private <R extends @Nullable Object, X extends Exception> R once(
      Lease lease, Pipeline batch, CheckedFunction<Pipeline, R, X> block) throws X {
    Call<Reply> watching = new Call<>(dispatcher, watch, options.withLease(lease));
    watching.deadline = deadline;
    dispatcher.await(watching, watching.command);
    R result = block.apply(batch);
    if (!batch.isUsed()) {
      batch.commit(
          transaction -> {
            transaction.deadline = deadline;
            transaction.slot = watching.slot;
            last = transaction;
            if (deadline <= dispatcher.loop.now()) {
              transaction.expire(); // The block took too long. Sent now, it would end in doubt.
            }
          });
    }
    return result;
  }

  /** Rivals that all start again at once would only meet again. */
  private void pause(int runs) {
    long pause = ThreadLocalRandom.current().nextLong(FIRST_PAUSE << Math.min(runs, MAX_DOUBLINGS));
    if (deadline - dispatcher.loop.now() <= 2 * pause + FIRST_PAUSE) {
      throw new WatchConflictException(
          "The transaction did not run: its timeout of %d ms passed after %d runs, in each of which a watched key changed or the watch was lost."
              .formatted(options.timeoutMillis(), runs),
          Outcome.NOT_APPLIED,
          null);
    }
    LockSupport.parkNanos(pause);
  }
}
