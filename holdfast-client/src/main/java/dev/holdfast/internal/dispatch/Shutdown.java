package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.io.Loop;
import java.util.function.Predicate;

/** Closes a dispatcher in stages, each with a bound. Owned by the loop. */
final class Shutdown {
  private static final long GRACE = SECONDS.toNanos(1);

  private final Dispatcher dispatcher;
  private final Runnable done;

  Shutdown(Dispatcher dispatcher, Runnable done) {
    this.dispatcher = dispatcher;
    this.done = done;
  }

  void start() {
    abort(call -> call.command.isBlocking());
    afterCalls(
        () -> {
          dispatcher.ledgers.deleteAll(dispatcher.loop.now() + GRACE);
          afterCalls(
              () -> {
                dispatcher.topology.close();
                done.run();
              });
        });
  }

  private void afterCalls(Runnable next) {
    Loop.Timer limit = dispatcher.loop.schedule(GRACE, () -> abort(call -> true));
    dispatcher.deadlines.whenEmpty(
        () -> {
          limit.cancel();
          next.run();
        });
  }

  private void abort(Predicate<Call<?>> which) {
    dispatcher.deadlines.find(which).forEach(call -> call.abort(Fault.CLIENT_CLOSED));
  }
}
