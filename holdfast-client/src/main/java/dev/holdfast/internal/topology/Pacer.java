package dev.holdfast.internal.topology;

import dev.holdfast.internal.io.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Lets many askers share few rounds of questions to the servers: one at a time, with a pause after
 * each. Owned by the loop.
 */
public final class Pacer {
  private final Loop loop;
  private final long pause;
  private final Consumer<Runnable> round;
  private List<Runnable> waiting = new ArrayList<>();
  private Loop.Timer timer = Loop.Timer.NONE;
  private boolean busy;
  private boolean running;
  private boolean hurried;
  private boolean stopped;
  private long lastEnd = Long.MIN_VALUE / 2;

  /** {@code round} runs one round, and then its argument. */
  public Pacer(Loop loop, long pauseNanos, Consumer<Runnable> round) {
    this.loop = loop;
    this.pause = pauseNanos;
    this.round = round;
  }

  /** Sees to it that a round is running, or soon will be. */
  public void request() {
    if (!busy) {
      busy = true;
      timer = loop.schedule(hurried ? 0 : Math.max(0, lastEnd + pause - loop.now()), this::start);
    }
  }

  /** Runs {@code done} after a round that has not started yet. */
  public void afterNext(Runnable done) {
    waiting.add(done);
    request();
  }

  /** Like {@link #afterNext}, with no pause before that round. */
  public void hurry(Runnable done) {
    hurried = true;
    if (!running) {
      timer.cancel();
      busy = false;
    }
    afterNext(done);
  }

  /** Returns whether a round has ended within the last {@code nanos}. */
  public boolean endedWithin(long nanos) {
    return loop.now() - lastEnd <= nanos;
  }

  public void stop() {
    stopped = true;
  }

  private void start() {
    if (stopped) {
      return;
    }
    running = true;
    hurried = false;
    List<Runnable> served = waiting;
    waiting = new ArrayList<>();
    round.accept(
        () -> {
          busy = false;
          running = false;
          lastEnd = loop.now();
          served.forEach(Runnable::run);
          if (!waiting.isEmpty()) {
            request();
          }
        });
  }
}
