package dev.holdfast.testkit;

import java.util.ArrayList;
import java.util.List;

/**
 * A slot on its way from one primary to another. Until {@link #finish()}, the source answers {@code
 * ASK} for keys that it does not have, and {@code TRYAGAIN} for commands over keys on both sides.
 * For one thread at a time.
 */
public final class SlotMigration {
  private static final int KEYS_AT_ONCE = 1000;

  private final RedisCluster cluster;
  private final int slot;
  private final RedisServer source;
  private final RedisServer target;
  private boolean finished;

  SlotMigration(RedisCluster cluster, int slot, RedisServer source, RedisServer target) {
    this.cluster = cluster;
    this.slot = slot;
    this.source = source;
    this.target = target;
  }

  /** The primary that the slot is leaving. */
  public RedisServer source() {
    return source;
  }

  /** The primary that the slot is going to. */
  public RedisServer target() {
    return target;
  }

  /** Moves at most this many keys, and returns how many there were. Zero means none is left. */
  public int moveSomeKeys(int count) {
    List<?> keys = (List<?>) source.callBinary("CLUSTER", "GETKEYSINSLOT", slot, count);
    move(keys);
    return keys.size();
  }

  /**
   * Moves these keys, where the source has them.
   *
   * @throws IllegalArgumentException if one of them is in another slot
   */
  public void moveKeys(String... keys) {
    for (String key : keys) {
      if (RedisCluster.slotOf(key) != slot) {
        throw new IllegalArgumentException("'" + key + "' is not in slot " + slot);
      }
    }
    move(List.of(keys));
  }

  /** Moves the other keys, hands over the slot, and waits until every running node knows. */
  public void finish() {
    Wait.until("slot " + slot + " to empty", () -> moveSomeKeys(KEYS_AT_ONCE) < KEYS_AT_ONCE);
    // Else it may not raise its epoch, and the source's last claim would win and delete the keys.
    Wait.until(
        target + " to hear the epoch of " + source,
        () -> sourceEpoch(target) >= sourceEpoch(source));
    String id = RedisCluster.idOf(target);
    // The target first: otherwise each would send clients to the other.
    target.call("CLUSTER", "SETSLOT", slot, "NODE", id);
    for (RedisServer node : ServerGroup.running(cluster.nodes())) {
      if (!node.equals(target) && node.isPrimary()) {
        node.call("CLUSTER", "SETSLOT", slot, "NODE", id);
      }
    }
    finished = true;
    cluster.awaitOwner(slot, target::equals, "slot " + slot + " to belong to " + target);
  }

  void begin() {
    target.call("CLUSTER", "SETSLOT", slot, "IMPORTING", RedisCluster.idOf(source));
    source.call("CLUSTER", "SETSLOT", slot, "MIGRATING", RedisCluster.idOf(target));
  }

  private long sourceEpoch(RedisServer seenBy) {
    return ClusterView.of(seenBy).member(source).map(ClusterView.Member::epoch).orElse(0L);
  }

  private void move(List<?> keys) {
    if (finished) {
      throw new IllegalStateException("The migration of slot " + slot + " has finished");
    }
    if (keys.isEmpty()) {
      return;
    }
    List<Object> command = new ArrayList<>();
    command.addAll(List.of("MIGRATE", target.host(), target.port(), "", 0, Wait.LIMIT.toMillis()));
    command.addAll(List.of("AUTH2", NodeConfig.ADMIN, NodeConfig.SECRET, "KEYS"));
    command.addAll(keys);
    source.call(command.toArray());
  }
}
