package dev.holdfast.sim;

import dev.holdfast.internal.io.Loop;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** One client's loop. Its tasks keep their order, and anything else may happen between two. */
final class SimLoop implements Loop {
  private static final int MAX_TASK_DELAY = 20_000;

  private final World world;
  private final RandomGenerator random;
  private boolean inLoop;
  private long lastTask;
  private long lastRun;
  private boolean stopped;
  private boolean killed;

  SimLoop(World world) {
    this.world = world;
    this.random = world.random.split();
  }

  /** Runs {@code task} now, as the loop's thread. */
  void enter(Runnable task) {
    if (killed) {
      return;
    }
    boolean before = inLoop;
    inLoop = true;
    lastRun = world.now();
    try {
      task.run();
    } catch (RuntimeException e) {
      world.fail(
          Rule.NO_CRASH, "the loop threw " + e + " at " + Arrays.toString(e.getStackTrace()));
    } finally {
      inLoop = before;
    }
  }

  void kill() {
    killed = true;
    stopped = true;
  }

  boolean isKilled() {
    return killed;
  }

  boolean isStopped() {
    return stopped;
  }

  long lastRun() {
    return lastRun;
  }

  @Override
  public long now() {
    return world.now();
  }

  @Override
  public boolean inLoop() {
    return inLoop;
  }

  @Override
  public void execute(Runnable task) {
    if (!stopped) {
      lastTask = Math.max(lastTask, world.now() + world.random.nextInt(MAX_TASK_DELAY));
      world.at(lastTask, () -> enter(task));
    }
  }

  /** Timers outlive {@link #stop} here, so that one that would go on for ever is seen to. */
  @Override
  public Timer schedule(long delayNanos, Runnable task) {
    return world.after(delayNanos, () -> enter(task));
  }

  @Override
  public void offload(Runnable task) {
    world.after(world.millis(0.02, 1), task);
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  @Override
  public void stop() {
    stopped = true;
  }
}
