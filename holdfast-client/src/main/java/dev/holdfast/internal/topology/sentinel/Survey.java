package dev.holdfast.internal.topology.sentinel;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.internal.io.Loop;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One round of questions to all sentinels at once. It gives those that are slow a moment, in case
 * they know better, and does not wait for those that are dead or silent. Owned by the loop.
 */
final class Survey {
  private static final long AFTER_MAJORITY = MILLISECONDS.toNanos(50);
  private static final long AFTER_FIRST = MILLISECONDS.toNanos(250);
  private static final long WITH_NONE = MILLISECONDS.toNanos(1000);

  private final Roster roster;
  private final Loop loop;
  private final Runnable done;
  private final Set<Sentinel> asked = new HashSet<>();
  private final Set<Sentinel> pending = new HashSet<>();
  private final List<Loop.Timer> limits = new ArrayList<>();
  private int answers;
  private boolean over;

  private Survey(Roster roster, Loop loop, Runnable done) {
    this.roster = roster;
    this.loop = loop;
    this.done = done;
  }

  /** With {@code hasFallback}, there is a primary to go on with if nobody answers. */
  static void run(Roster roster, Loop loop, boolean hasFallback, Runnable done) {
    Survey survey = new Survey(roster, loop, done);
    if (hasFallback) {
      survey.endWithin(WITH_NONE);
    }
    survey.askNewcomers();
  }

  private void askNewcomers() {
    List<Sentinel> newcomers = new ArrayList<>(roster.all());
    newcomers.removeAll(asked);
    asked.addAll(newcomers);
    pending.addAll(newcomers);
    while (!newcomers.isEmpty()) {
      Sentinel sentinel = newcomers.remove(loop.random().nextInt(newcomers.size()));
      sentinel.ask(() -> settled(sentinel));
    }
  }

  private void settled(Sentinel sentinel) {
    if (over) {
      return;
    }
    pending.remove(sentinel);
    askNewcomers();
    if (sentinel.view() != null) {
      answers++;
      endWithin(2 * answers > asked.size() ? AFTER_MAJORITY : AFTER_FIRST);
    } else if (sentinel.fault() != null && sentinel.fault().permanent()) {
      endWithin(WITH_NONE);
    }
    if (pending.stream().allMatch(slow -> answers > 0 && slow.fault() != null)) {
      end();
    }
  }

  private void endWithin(long nanos) {
    limits.add(loop.schedule(nanos, this::end));
  }

  private void end() {
    if (!over) {
      over = true;
      limits.forEach(Loop.Timer::cancel);
      done.run();
    }
  }
}
