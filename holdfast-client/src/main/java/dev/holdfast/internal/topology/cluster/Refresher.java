package dev.holdfast.internal.topology.cluster;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.Address;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Pacer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides when to ask for the slot map, and whom. Owned by the loop. */
final class Refresher {
  private static final long PAUSE = MILLISECONDS.toNanos(500);

  /** If none of these answers, the seeds come next: every address may have changed. */
  private static final int NODES_BEFORE_SEEDS = 3;

  private static final int NODES_IN_ALL = 12;

  private final Settings settings;
  private final Dialer dialer;
  private final Loop loop;
  private final SlotTable table;
  private final Consumer<SlotMap> taker;
  private final Pacer pacer;

  /** The nodes that have failed or been slow since the last refresh began. They are asked last. */
  private final Set<Address> suspects = new HashSet<>();

  private @Nullable Refresh refresh;
  private @Nullable Fault whyNoMap;
  private Loop.Timer timer = Loop.Timer.NONE;
  private long epoch;
  private boolean resting;

  @SuppressWarnings("NullAway") // The pacer runs nothing until this is built.
  Refresher(Settings settings, Dialer dialer, SlotTable table, Consumer<SlotMap> taker) {
    this.settings = settings;
    this.dialer = dialer;
    this.loop = dialer.loop();
    this.table = table;
    this.taker = taker;
    this.pacer = new Pacer(loop, PAUSE, this::refresh);
  }

  /** Sees to it that a refresh is running, or soon will be. */
  void request() {
    resting = false;
    pacer.request();
  }

  /** Tells {@code done}, after a refresh that has not begun yet, why it found no map, or null. */
  void afterNext(Consumer<@Nullable Fault> done) {
    resting = false;
    pacer.afterNext(() -> done.accept(whyNoMap));
  }

  void suspect(Address node) {
    suspects.add(node);
    request();
  }

  /** Runs {@code done} after a refresh that begins as soon as it can, and asks this node last. */
  void askAbout(Address primary, Runnable done) {
    suspects.add(primary);
    pacer.hurry(done);
  }

  /** Stops the polling, until {@link #resume} or the next request. */
  void rest() {
    resting = true;
    timer.cancel();
  }

  void resume() {
    if (resting) {
      request();
    }
  }

  void close() {
    pacer.stop();
    timer.cancel();
    if (refresh != null) {
      refresh.cancel();
    }
  }

  private void refresh(Runnable done) {
    refresh =
        new Refresh(
            loop,
            candidates(),
            map -> map.epoch() >= epoch && isUsable(map),
            (map, fault) -> {
              whyNoMap = map == null ? fault : null;
              if (map != null && isUsable(map)) {
                epoch = map.epoch();
                taker.accept(map);
              }
              pollLater();
              done.run();
            });
    refresh.askNext();
  }

  /** A node that has been reset, or has not yet joined, lists no slots. */
  private boolean isUsable(SlotMap map) {
    return !map.ranges().isEmpty() && !table.namesDeposed(map);
  }

  /** A failure that no call of this client meets brings no redirect, so the map is also polled. */
  private void pollLater() {
    timer.cancel();
    long period = settings.clusterRefresh().toNanos();
    if (!resting) {
      timer = loop.schedule(period - loop.random().nextLong(period / 5 + 1), pacer::request);
    }
  }

  /**
   * The first is any node, so that a fleet of clients spreads its questions over the cluster. But
   * the replicas of a doubted primary come before it: a successor is the first to know.
   */
  private List<Connection> candidates() {
    Set<Address> healthy = new LinkedHashSet<>();
    Set<Address> doubtful = new LinkedHashSet<>();
    List<Address> heirs = new ArrayList<>();
    for (ClusterShard shard : table.shards()) {
      if (shard.doubt.isAsking()) {
        heirs.addAll(shard.replicas());
      }
      shard.nodes().forEach(node -> (suspects.contains(node) ? doubtful : healthy).add(node));
    }
    suspects.clear();
    List<Address> nodes = shuffled(healthy);
    List<Address> successors = table.successors().stream().filter(healthy::contains).toList();
    nodes.addAll(Math.min(1, nodes.size()), successors);
    nodes.addAll(0, shuffled(heirs));
    nodes.addAll(shuffled(doubtful));
    List<Connection> candidates = new ArrayList<>();
    nodes.stream().distinct().limit(NODES_IN_ALL).map(dialer::toAnnounced).forEach(candidates::add);
    candidates.addAll(
        Math.min(NODES_BEFORE_SEEDS, healthy.size()),
        shuffled(settings.seeds()).stream().map(dialer::toSeed).toList());
    return candidates;
  }

  private List<Address> shuffled(Collection<Address> addresses) {
    List<Address> shuffled = new ArrayList<>();
    addresses.forEach(address -> shuffled.add(loop.random().nextInt(shuffled.size() + 1), address));
    return shuffled;
  }
}
