package dev.holdfast.internal.topology.cluster;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Greeting;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Pacer;
import dev.holdfast.internal.topology.Shard;
import dev.holdfast.internal.topology.Topology;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A cluster's slots, and the shards that have them. Owned by the loop. */
public final class ClusterTopology implements Topology, Node.Owner {
  private static final long REFRESH_PAUSE = MILLISECONDS.toNanos(500);

  /** How long nodes that have not heard of a failover may go on naming the old primary. */
  private static final long GOSSIP = SECONDS.toNanos(5);

  /** If none of these answers, the seeds come next: every address may have changed. */
  private static final int NODES_BEFORE_SEEDS = 3;

  private static final int NODES_IN_ALL = 12;
  private static final Pattern REDIRECT =
      Pattern.compile("(MOVED|ASK) (\\d{1,5}) \\[?(\\S*?)]?:(\\d{1,5})");

  private record Deposition(Address successor, long until) {}

  private final Settings settings;
  private final Dialer dialer;
  private final Loop loop;
  private final Pacer refreshes;
  private final Map<Address, ClusterShard> shards = new LinkedHashMap<>();
  private final Map<Address, Deposition> deposed = new HashMap<>();

  // Written by the loop, read by any thread.
  private final AtomicReferenceArray<@Nullable ClusterShard> owners =
      new AtomicReferenceArray<>(Slots.COUNT);
  private volatile List<Integer> oneSlotEach = List.of();
  private volatile ClusterShard forKeyless;

  /** Has the slots that no node is known to have. */
  private volatile ClusterShard standIn;

  private Runnable news = () -> {};
  private @Nullable Refresh refresh;
  private @Nullable Fault whyNoMap;
  private @Nullable Address lastTroubled;
  private Loop.Timer timer = Loop.Timer.NONE;
  private long epoch;

  @SuppressWarnings("NullAway") // Its parts keep it, and use it only once it has started.
  public ClusterTopology(Settings settings, Dialer dialer) {
    this.settings = settings;
    this.dialer = dialer;
    this.loop = dialer.loop();
    this.refreshes = new Pacer(loop, REFRESH_PAUSE, this::refresh);
    this.standIn = newShard(settings.seeds().get(0));
    this.forKeyless = standIn;
  }

  @Override
  public void start(Runnable news) {
    this.news = news;
  }

  /** Connections to the shards open when they are first needed. */
  @Override
  public void connect(Consumer<@Nullable Fault> done) {
    refreshes.afterNext(() -> done.accept(whyNoMap));
  }

  @Override
  public Shard shard(int slot) {
    if (slot == ANY_SLOT) {
      return forKeyless;
    }
    Shard owner = owners.get(slot);
    return owner == null ? standIn : owner;
  }

  @Override
  public boolean isSharded() {
    return true;
  }

  @Override
  public List<Integer> oneSlotOfEachShard() {
    return oneSlotEach;
  }

  @Override
  public @Nullable Redirect redirect(Node from, Reply.Failure error) {
    Matcher parts = REDIRECT.matcher(error.message());
    int slot = parts.matches() ? Integer.parseInt(parts.group(2)) : Slots.COUNT;
    if (slot >= Slots.COUNT) {
      return null;
    }
    Address to = SlotMap.address(from.address(), parts.group(3), Integer.parseInt(parts.group(4)));
    if (parts.group(1).equals("ASK")) {
      return new Redirect(slot, shards.computeIfAbsent(to, this::newShard));
    }
    refreshes.request();
    ClusterShard before = owners.get(slot);
    if (!isDeposed(to, from.address()) && (before == null || !before.address().equals(to))) {
      boolean failover = before != null && before.replicas().contains(to);
      ClusterShard after = shards.computeIfAbsent(to, this::newShard);
      for (int i = 0; i < Slots.COUNT; i++) {
        if (i == slot || (failover && owners.get(i) == before)) {
          owners.set(i, after);
        }
      }
      if (before != null && failover) {
        after.update(before.replicas().stream().filter(replica -> !replica.equals(to)).toList());
        remove(before);
      }
      changed();
    }
    return new Redirect(slot, null);
  }

  @Override
  public void disconnect(boolean replica) {
    List.copyOf(shards.values()).forEach(shard -> shard.disconnect(replica));
  }

  @Override
  public void rest() {
    timer.cancel();
    timer = Loop.Timer.NONE;
  }

  @Override
  public void close() {
    refreshes.stop();
    timer.cancel();
    if (refresh != null) {
      refresh.cancel();
    }
    standIn.close(Fault.CLIENT_CLOSED);
    List.copyOf(shards.values()).forEach(shard -> shard.close(Fault.CLIENT_CLOSED));
  }

  @Override
  public void mayConnect(Node node, Consumer<@Nullable Fault> decision) {
    if (node != standIn.primary()) {
      if (timer == Loop.Timer.NONE) {
        refreshes.request();
      }
      decision.accept(null);
      return;
    }
    Fault uncovered = Fault.of(Kind.NO_PRIMARY, "no node of the cluster has its slot");
    refreshes.afterNext(() -> decision.accept(whyNoMap == null ? uncovered : whyNoMap));
  }

  @Override
  public @Nullable Fault vet(Node node, Greeting greeting) {
    ClusterShard shard = shards.get(node.address());
    return shard != null && shard.primary() == node && greeting.replica()
        ? Fault.of(Kind.NO_PRIMARY, node.address() + " has become a replica")
        : null;
  }

  @Override
  public void troubled(Node node) {
    if (List.copyOf(shards.values()).stream().anyMatch(shard -> shard.picker.shun(node))) {
      news.run();
    }
    if (node == forKeyless.primary() && shards.size() > 1) {
      forKeyless = anyShardBut(forKeyless);
    }
    suspected(node);
  }

  @Override
  public void suspected(Node node) {
    lastTroubled = node.address();
    refreshes.request();
  }

  private void refresh(Runnable done) {
    refresh =
        new Refresh(
            loop,
            candidates(),
            map -> map.epoch() >= epoch && !map.ranges().isEmpty() && !namesDeposed(map),
            (map, fault) -> {
              whyNoMap = map == null ? fault : null;
              if (map != null && !namesDeposed(map)) {
                apply(map);
              }
              refreshLater();
              done.run();
            });
    refresh.askNext();
  }

  /** A failure that no call of this client meets brings no redirect, so the map is also polled. */
  private void refreshLater() {
    timer.cancel();
    long period = settings.clusterRefresh().toNanos();
    timer =
        period == 0
            ? () -> {}
            : loop.schedule(period - loop.random().nextLong(period / 5 + 1), refreshes::request);
  }

  private List<Connection> candidates() {
    List<Address> nodes = new ArrayList<>(shards.keySet());
    shards.values().forEach(shard -> nodes.addAll(shard.replicas()));
    nodes.remove(lastTroubled);
    List<Connection> candidates = new ArrayList<>();
    while (!nodes.isEmpty() && candidates.size() < NODES_IN_ALL) {
      candidates.add(dialer.toAnnounced(nodes.remove(loop.random().nextInt(nodes.size()))));
    }
    int at = Math.min(NODES_BEFORE_SEEDS, candidates.size());
    for (Address seed : settings.seeds()) {
      candidates.add(
          at + loop.random().nextInt(settings.seeds().indexOf(seed) + 1), dialer.toSeed(seed));
    }
    return candidates;
  }

  private void apply(SlotMap map) {
    epoch = map.epoch();
    @Nullable ClusterShard[] next = new ClusterShard[Slots.COUNT];
    Map<Address, List<Address>> replicas = new HashMap<>();
    for (SlotMap.Range range : map.ranges()) {
      ClusterShard shard = shards.computeIfAbsent(range.primary(), this::newShard);
      Arrays.fill(next, range.first(), range.last() + 1, shard);
      replicas.put(range.primary(), range.replicas());
    }
    boolean moved = false;
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      moved |= owners.getAndSet(slot, next[slot]) != next[slot];
    }
    for (ClusterShard shard : List.copyOf(shards.values())) {
      List<Address> live = replicas.get(shard.address());
      if (live == null) {
        remove(shard);
      } else {
        shard.update(live);
      }
    }
    if (moved) {
      changed();
    }
  }

  /** Drops a shard that has no slots any more. */
  private void remove(ClusterShard shard) {
    shards.remove(shard.address());
    Address successor =
        shard.replicas().stream().filter(shards::containsKey).findFirst().orElse(null);
    shard.retire(successor != null);
    if (successor != null) {
      deposed.remove(successor);
      deposed.put(shard.address(), new Deposition(successor, loop.now() + GOSSIP));
      dialer.events().primaryChanged(shard.address(), successor);
    }
    if (forKeyless == shard) {
      forKeyless = anyShardBut(shard);
    }
  }

  private void changed() {
    Map<ClusterShard, Integer> first = new LinkedHashMap<>();
    ClusterShard last = null;
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      ClusterShard owner = owners.get(slot);
      if (owner != null && owner != last) {
        first.putIfAbsent(owner, slot);
        last = owner;
      }
    }
    oneSlotEach = List.copyOf(first.values());
    ClusterShard old = standIn;
    standIn = newShard(old.address());
    if (forKeyless == old) {
      forKeyless = anyShardBut(old);
    }
    old.close(Fault.of(Kind.REROUTE, "the slot map has changed"));
    news.run();
  }

  private boolean namesDeposed(SlotMap map) {
    return map.ranges().stream().anyMatch(range -> isDeposed(range.primary(), map.source()));
  }

  /** Only its successor is believed when it says that a deposed primary is back. */
  private boolean isDeposed(Address address, Address source) {
    deposed.values().removeIf(deposition -> deposition.until() <= loop.now());
    Deposition deposition = deposed.get(address);
    return deposition != null && !deposition.successor().equals(source);
  }

  private ClusterShard anyShardBut(ClusterShard unwanted) {
    List<ClusterShard> others =
        shards.values().stream().filter(shard -> shard != unwanted).toList();
    return others.isEmpty() ? standIn : others.get(loop.random().nextInt(others.size()));
  }

  private ClusterShard newShard(Address address) {
    return new ClusterShard(address, settings, dialer, this);
  }
}
