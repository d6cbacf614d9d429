package dev.holdfast.internal.topology.cluster;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

import dev.holdfast.Address;
import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.io.Loop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which shard has each slot, by the maps and redirects that it is given. It asks nobody. Owned by
 * the loop, but where a method says otherwise.
 */
final class SlotTable {
  /** How long nodes that have not heard of a failover may go on naming the old primary. */
  private static final long GOSSIP = SECONDS.toNanos(5);

  private record Deposition(Address successor, long until) {}

  private final Dialer dialer;
  private final Loop loop;
  private final Function<Address, ClusterShard> factory;
  private final Map<Address, ClusterShard> shards = new LinkedHashMap<>();
  private final Map<Address, Deposition> deposed = new HashMap<>();

  /** The shards that have slots, each with its first. */
  private Map<ClusterShard, Integer> firstSlots = Map.of();

  /** The primaries in the last whole map. */
  private Set<Address> mapped = Set.of();

  // Replaced and never changed, so that any thread may read them.
  private volatile @Nullable ClusterShard[] owners = new ClusterShard[Slots.COUNT];
  private volatile List<Integer> oneSlotEach = List.of();

  SlotTable(Dialer dialer, Function<Address, ClusterShard> factory) {
    this.dialer = dialer;
    this.loop = dialer.loop();
    this.factory = factory;
  }

  /** For any thread. */
  @Nullable ClusterShard owner(int slot) {
    return owners[slot];
  }

  /** For any thread. */
  List<Integer> oneSlotOfEachShard() {
    return oneSlotEach;
  }

  List<ClusterShard> shards() {
    return List.copyOf(shards.values());
  }

  @Nullable ClusterShard find(Address primary) {
    return shards.get(primary);
  }

  /** Returns the shard of a primary, which need not have a slot yet. */
  ClusterShard shardAt(Address primary) {
    return shards.computeIfAbsent(primary, factory);
  }

  /** Takes the word of {@code source} on one slot. Returns whether that changes anything. */
  boolean move(int slot, Address to, Address source) {
    ClusterShard before = owners[slot];
    if (isDeposed(to, source) || (before != null && before.address().equals(to))) {
      return false;
    }
    ClusterShard after = shardAt(to);
    @Nullable ClusterShard[] next = owners.clone();
    next[slot] = after;
    // Its successor sends calls back to a deposed primary only after a second failover.
    boolean back = deposed.containsKey(to) && before != null && before.address().equals(source);
    if (before == null || !(back || before.replicas().contains(to))) {
      install(next);
      return true;
    }
    // A replica that has one of its primary's slots has them all.
    Arrays.setAll(next, i -> next[i] == before ? after : next[i]);
    after.update(before.replicas().stream().filter(replica -> !replica.equals(to)).toList());
    install(next);
    remove(before, after);
    return true;
  }

  /** Takes a whole map. Returns whether a slot has moved, or a shard has gone. */
  boolean apply(SlotMap map) {
    @Nullable ClusterShard[] next = new ClusterShard[Slots.COUNT];
    for (SlotMap.Range range : map.ranges()) {
      ClusterShard shard = shardAt(range.primary());
      shard.update(range.replicas());
      Arrays.fill(next, range.first(), range.last() + 1, shard);
    }
    Map<ClusterShard, Integer> before = firstSlots;
    boolean changed = !Arrays.equals(owners, next);
    if (changed) {
      install(next);
    }
    for (ClusterShard shard : shards()) {
      if (!firstSlots.containsKey(shard)) {
        Integer slot = before.get(shard);
        ClusterShard heir = slot == null ? null : next[slot];
        // The promoted replica may be one that no map has listed. What marks it is that it is new.
        boolean failover =
            heir != null
                && (!mapped.contains(heir.address()) || shard.replicas().contains(heir.address()));
        remove(shard, failover ? heir : null);
        changed = true;
      }
    }
    mapped = map.ranges().stream().map(SlotMap.Range::primary).collect(toSet());
    return changed;
  }

  /** Returns whether {@code map} gives slots to a primary that is known to be replaced. */
  boolean namesDeposed(SlotMap map) {
    return map.ranges().stream().anyMatch(range -> isDeposed(range.primary(), map.source()));
  }

  /** Returns the primaries that have just taken over, and so know best. */
  List<Address> successors() {
    forgetOldDepositions();
    List<Address> successors = new ArrayList<>();
    deposed.values().forEach(deposition -> successors.add(deposition.successor()));
    return successors;
  }

  private void install(@Nullable ClusterShard[] next) {
    Map<ClusterShard, Integer> first = new LinkedHashMap<>();
    for (int slot = 0; slot < Slots.COUNT; slot++) {
      ClusterShard owner = next[slot];
      if (owner != null && (slot == 0 || owner != next[slot - 1])) {
        first.putIfAbsent(owner, slot);
      }
    }
    firstSlots = first;
    owners = next;
    oneSlotEach = List.copyOf(first.values());
  }

  private void remove(ClusterShard shard, @Nullable ClusterShard successor) {
    shards.remove(shard.address());
    shard.retire(successor != null);
    if (successor != null) {
      deposed.remove(successor.address());
      deposed.put(shard.address(), new Deposition(successor.address(), loop.now() + GOSSIP));
      dialer.events().primaryChanged(shard.address(), successor.address());
    }
  }

  /** Only its successor is believed when it says that a deposed primary is back. */
  private boolean isDeposed(Address address, Address source) {
    forgetOldDepositions();
    Deposition deposition = deposed.get(address);
    return deposition != null && !deposition.successor().equals(source);
  }

  private void forgetOldDepositions() {
    deposed.values().removeIf(deposition -> deposition.until() <= loop.now());
  }
}
