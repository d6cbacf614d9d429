package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Lane;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.topology.Shard;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Opens direct lanes to the primaries that blocking callers keep busy, and lends them out. The loop
 * opens and closes them; any thread may borrow.
 */
final class Lanes {
  /** With more callers than this at once, sharing one write beats sparing the hand-offs. */
  static final int PER_SHARD = 4;

  /** A lane is worth a connection once this many calls have wanted one within a tick. */
  private static final int DEMAND = 16;

  private static final long TICK = MILLISECONDS.toNanos(250);
  private static final long PAUSE_AFTER_REFUSAL = SECONDS.toNanos(5);
  private static final long CLOSE_POLL = MILLISECONDS.toNanos(1);
  private static final int CLOSE_POLLS = 500;

  /** A lane, and its conduit for when the loop takes over. */
  record Entry(Lane lane, Conduit conduit) {}

  private final Dispatcher dispatcher;
  private final boolean enabled;
  private final Map<Shard, Track> tracks = new ConcurrentHashMap<>();

  /** Counts the calls that a lane could overtake, and that their shard's budget does not show. */
  private final AtomicInteger stalls = new AtomicInteger();

  Lanes(Dispatcher dispatcher, Settings settings, boolean hasDirectLinks) {
    this.dispatcher = dispatcher;
    // A lane has no keepalive and no timer for an attempt.
    this.enabled =
        hasDirectLinks
            && settings.directLane()
            && settings.attemptTimeout().isZero()
            && settings.data().socket().detectsSilentDrops();
  }

  boolean isEnabled() {
    return enabled;
  }

  @Nullable Entry borrow(Shard shard, long now) {
    if (stalls.get() != 0) {
      return null;
    }
    Track track = tracks.get(shard);
    if (track == null) {
      track = new Track(shard);
      if (tracks.putIfAbsent(shard, track) == null) {
        dispatcher.loop.schedule(TICK, track::tick);
      }
      return null;
    }
    for (Entry entry : track.entries) {
      if (entry.lane().tryBorrow(now)) {
        return entry;
      }
    }
    if (track.misses.incrementAndGet() == DEMAND) {
      dispatcher.loop.execute(track::grow);
    }
    return null;
  }

  /** Keeps callers off the lanes until a {@link #resume}. For any thread. */
  void stall() {
    stalls.incrementAndGet();
  }

  void resumeAfter(Connection connection) {
    connection.afterPending(this::resume);
  }

  void resume() {
    stalls.decrementAndGet();
  }

  /** Lends no more, and runs {@code then} when the borrowers are back. */
  void close(Runnable then) {
    stall();
    awaitBorrowers(CLOSE_POLLS, then);
  }

  private void awaitBorrowers(int polls, Runnable then) {
    boolean borrowed =
        tracks.values().stream()
            .flatMap(track -> List.of(track.entries).stream())
            .anyMatch(entry -> entry.lane().isBorrowed());
    if (borrowed && polls > 0) {
      dispatcher.loop.schedule(CLOSE_POLL, () -> awaitBorrowers(polls - 1, then));
    } else {
      then.run();
    }
  }

  /** One shard's lanes. */
  private final class Track {
    final Shard shard;
    final AtomicInteger misses = new AtomicInteger();
    volatile Entry[] entries = {};
    long pausedUntil;

    Track(Shard shard) {
      this.shard = shard;
    }

    void grow() {
      misses.set(1); // The next lane can follow within this tick.
      boolean opening = List.of(entries).stream().anyMatch(e -> !e.lane().connection().wasReady());
      if (opening
          || entries.length == PER_SHARD
          || dispatcher.loop.now() < pausedUntil
          || tracks.get(shard) != this) {
        return;
      }
      Node node = shard.primary();
      Lane lane = node.openLane();
      if (lane == null) {
        return;
      }
      Entry entry = new Entry(lane, Conduit.of(lane.connection(), shard, node, dispatcher));
      List<Entry> more = new ArrayList<>(List.of(entries));
      more.add(entry);
      entries = more.toArray(Entry[]::new);
      lane.connection().onClose(fault -> closed(entry));
    }

    void closed(Entry entry) {
      entries =
          List.of(entries).stream()
              .filter(other -> other.lane() != entry.lane())
              .toArray(Entry[]::new);
      if (!entry.lane().connection().wasReady()) {
        pausedUntil = dispatcher.loop.now() + PAUSE_AFTER_REFUSAL;
      }
    }

    void tick() {
      for (Entry entry : entries) {
        entry.lane().closeIfUnwanted();
      }
      if (misses.getAndSet(0) == 0 && entries.length == 0) {
        tracks.remove(shard);
      } else {
        dispatcher.loop.schedule(TICK, this::tick);
      }
    }
  }
}
