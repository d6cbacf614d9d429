package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.testkit.ClusterView.Member;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A Redis Cluster: three primaries with one replica each, by default.
 *
 * <pre>{@code
 * try (RedisCluster cluster = RedisCluster.start()) {
 *   RedisServer old = cluster.primaryOf("user:1");
 *   old.kill();
 *   cluster.awaitPrimaryChange(RedisCluster.slotOf("user:1"), old);
 * }
 * }</pre>
 *
 * <p>Methods that wait leave out the nodes that are killed or frozen. Thread-safe.
 */
public final class RedisCluster extends ServerGroup {
  private static final int SLOTS = 16_384;

  // A replica abandons a manual failover after 5 s, and tells nobody.
  private static final Duration FAILOVER_REPEAT = Duration.ofSeconds(6);

  private RedisCluster() {}

  /** Starts a cluster with the defaults, and returns when it is ready for a failover. */
  public static RedisCluster start() {
    return builder().start();
  }

  /** A builder, for anything but the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** The slot of a key, which is read as UTF-8. */
  public static int slotOf(String key) {
    return slotOf(key.getBytes(UTF_8));
  }

  /** The slot of a key. */
  public static int slotOf(byte[] key) {
    String text = new String(key, ISO_8859_1);
    int open = text.indexOf('{');
    int close = text.indexOf('}', open + 1);
    String hashed = open >= 0 && close > open + 1 ? text.substring(open + 1, close) : text;
    int crc = 0;
    for (int i = 0; i < hashed.length(); i++) {
      crc ^= hashed.charAt(i) << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ 0x1021;
      }
    }
    return crc & (SLOTS - 1);
  }

  /** The primaries that own slots, running or not, in the order of {@link #nodes()}. */
  public List<RedisServer> primaries() {
    List<ClusterView> views = views();
    return nodes().stream().filter(node -> !memberOf(node, views).slots().isEmpty()).toList();
  }

  /** The owner of this slot with the highest epoch that any running node knows. It may be dead. */
  public RedisServer primaryOf(int slot) {
    checkSlot(slot);
    return views().stream()
        .flatMap(view -> view.ownerOf(slot).stream())
        .max(Comparator.comparingLong(Member::epoch))
        .map(owner -> serverAt(owner.port()))
        .orElseThrow(() -> new IllegalStateException("No node knows an owner of slot " + slot));
  }

  /** The owner of this key's slot. */
  public RedisServer primaryOf(String key) {
    return primaryOf(slotOf(key));
  }

  /** The replicas of this primary, running or not. */
  public List<RedisServer> replicasOf(RedisServer primary) {
    List<ClusterView> views = views();
    String id = memberOf(checkMember(primary), views).id();
    return nodes().stream().filter(node -> memberOf(node, views).primaryId().equals(id)).toList();
  }

  /**
   * Promotes this replica by {@code CLUSTER FAILOVER}, and returns when the cluster has settled.
   *
   * @throws ErrorReplyException if it is not a replica, or its primary is down
   */
  public void failover(RedisServer replica) {
    beginFailover(replica);
    AtomicLong sent = new AtomicLong(System.nanoTime());
    Wait.until(
        replica + " to be promoted",
        () -> {
          boolean promoted = replica.isPrimary();
          if (!promoted && System.nanoTime() - sent.get() > FAILOVER_REPEAT.toNanos()) {
            sent.set(System.nanoTime());
            beginFailover(replica);
          }
          return promoted;
        });
    awaitSettled();
  }

  /** Sends {@code CLUSTER FAILOVER} to this replica, and does not wait. */
  public void beginFailover(RedisServer replica) {
    checkMember(replica).call("CLUSTER", "FAILOVER");
  }

  /** Moves a slot and its keys to this primary, and returns when every node knows. */
  public void migrateSlot(int slot, RedisServer target) {
    beginMigration(slot, target).finish();
  }

  /**
   * Marks a slot as migrating to this primary, and moves no key yet.
   *
   * @throws IllegalArgumentException if the target is a replica, or has the slot already
   */
  public SlotMigration beginMigration(int slot, RedisServer target) {
    RedisServer source = primaryOf(slot);
    if (checkMember(target).equals(source) || !target.isPrimary()) {
      throw new IllegalArgumentException(
          "Slot " + slot + " must go to a primary other than its " + source + ", not " + target);
    }
    SlotMigration migration = new SlotMigration(this, slot, source, target);
    migration.begin();
    return migration;
  }

  /** Waits until every node gives this slot to the same other primary, and returns it. */
  public RedisServer awaitPrimaryChange(int slot, RedisServer old) {
    checkSlot(slot);
    checkMember(old);
    RedisServer promoted =
        awaitOwner(slot, owner -> !owner.equals(old), "the cluster to replace " + old);
    Wait.until(promoted + " to serve again", () -> isUp(promoted));
    return promoted;
  }

  /** Waits until every replica has all that its primary has written so far. */
  public void awaitReplicasCaughtUp() {
    for (RedisServer primary : running(primaries())) {
      running(replicasOf(primary)).forEach(replica -> replica.awaitCaughtUpWith(primary));
    }
  }

  /**
   * Waits until the nodes agree on who owns and follows what, every slot has a running primary, and
   * the replicas have caught up.
   */
  public void awaitSettled() {
    Wait.until("the nodes to agree on a healthy cluster", this::isSettled);
    awaitReplicasCaughtUp();
  }

  @Override
  public String toString() {
    return "cluster at " + join(nodes(), RedisServer::address);
  }

  @Override
  String uri(Function<RedisServer, String> address) {
    return nodes().get(0).config().uriPrefix("+cluster") + join(nodes(), address);
  }

  static String idOf(RedisServer node) {
    return node.call("CLUSTER", "MYID").toString();
  }

  RedisServer awaitOwner(int slot, Predicate<RedisServer> wanted, String what) {
    return Wait.forValue(
        what,
        () -> {
          List<Optional<RedisServer>> owners =
              views().stream()
                  .map(view -> view.ownerOf(slot).map(owner -> serverAt(owner.port())))
                  .distinct()
                  .toList();
          return owners.size() == 1 ? owners.get(0).filter(wanted) : Optional.empty();
        });
  }

  private List<ClusterView> views() {
    return ask(nodes(), ClusterView::of).toList();
  }

  /** A node knows best about itself. For one that is down, the others speak. */
  private static Member memberOf(RedisServer node, List<ClusterView> views) {
    return views.stream()
        .flatMap(view -> view.member(node).stream())
        .max(Comparator.comparing(member -> member.flags().contains("myself")))
        .orElseThrow(() -> new IllegalStateException("No node of the cluster answers"));
  }

  private boolean isSettled() {
    List<RedisServer> running = running(nodes());
    List<ClusterView> views = views();
    return views.size() == running.size()
        && views.stream().map(ClusterView::layout).distinct().count() == 1
        && views.stream().allMatch(view -> running.stream().allMatch(view::seesHealthy))
        && running.containsAll(primaries())
        && running.stream().allMatch(RedisCluster::isUp);
  }

  private static boolean isUp(RedisServer node) {
    return "ok".equals(RedisServer.fields(node.call("CLUSTER", "INFO")).get("cluster_state"));
  }

  private static void checkSlot(int slot) {
    if (slot < 0 || slot >= SLOTS) {
      throw new IllegalArgumentException("A slot is from 0 to " + (SLOTS - 1) + ", not " + slot);
    }
  }

  /** Settings for a cluster. Not thread-safe; it can start many clusters. */
  public static final class Builder extends GroupBuilder<Builder> {
    private int primaries = 3;
    private int replicasPerPrimary = 1;
    private int nodeTimeoutMillis = 2000;

    private Builder() {}

    @Override
    Builder self() {
      return this;
    }

    /** The number of primaries, which share the slots evenly. The default is 3. */
    public Builder primaries(int count) {
      primaries = atLeast(1, count, "primaries");
      return this;
    }

    /** The number of replicas of each primary. The default is 1. */
    public Builder replicasPerPrimary(int count) {
      replicasPerPrimary = atLeast(0, count, "replicasPerPrimary");
      return this;
    }

    /** How long a node may be silent before the others find it down. The default is 2 s. */
    public Builder nodeTimeout(Duration duration) {
      nodeTimeoutMillis = millis(duration, "nodeTimeout");
      return this;
    }

    /**
     * Starts the cluster, and returns when it is ready for a failover.
     *
     * @throws IllegalStateException with a node's log, if it refuses its configuration
     */
    public RedisCluster start() {
      RedisCluster cluster = new RedisCluster();
      cluster.startBy(
          () -> {
            List<RedisServer> nodes =
                cluster.add(primaries * (1 + replicasPerPrimary), nodeConfig(), proxied);
            RedisServer.launch(nodes);
            assignSlots(nodes);
            introduce(nodes);
            attachReplicas(nodes);
            cluster.awaitSettled();
          });
      return cluster;
    }

    private NodeConfig nodeConfig() {
      NodeConfig config = node.copyWithoutLines();
      config.add("cluster-enabled", "yes");
      config.add("cluster-node-timeout", nodeTimeoutMillis);
      // A replica stays with its primary, and can be promoted however far behind it is.
      config.add("cluster-allow-replica-migration", "no");
      config.add("cluster-replica-validity-factor", 0);
      config.addAll(node);
      return config;
    }

    private void assignSlots(List<RedisServer> nodes) {
      for (int i = 0; i < nodes.size(); i++) {
        nodes.get(i).call("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
      }
      for (int i = 0; i < primaries; i++) {
        IntStream slots = IntStream.range(SLOTS * i / primaries, SLOTS * (i + 1) / primaries);
        nodes.get(i).call(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots.boxed()).toArray());
      }
    }

    /** Every pair meets, which is quicker than gossip. */
    private static void introduce(List<RedisServer> nodes) {
      for (int i = 0; i < nodes.size(); i++) {
        for (RedisServer other : nodes.subList(0, i)) {
          nodes.get(i).call("CLUSTER", "MEET", other.host(), other.port());
        }
      }
    }

    private void attachReplicas(List<RedisServer> nodes) {
      for (int i = primaries; i < nodes.size(); i++) {
        RedisServer replica = nodes.get(i);
        String id = idOf(nodes.get(i % primaries));
        Wait.until(
            replica + " to meet its primary",
            () -> "OK".equals(replica.call("CLUSTER", "REPLICATE", id)));
      }
      for (int i = primaries; i < nodes.size(); i++) {
        RedisServer primary = nodes.get(i % primaries);
        nodes.get(i).awaitCaughtUpWith(primary);
        // CLUSTER SLOTS leaves out a replica until something has been replicated to it.
        primary.call("FLUSHALL");
      }
      for (RedisServer observer : nodes) {
        Wait.until(observer + " to list every node", () -> listedBy(observer) == nodes.size());
      }
    }

    private static int listedBy(RedisServer node) {
      List<?> ranges = (List<?>) node.call("CLUSTER", "SLOTS");
      return ranges.stream().mapToInt(range -> ((List<?>) range).size() - 2).sum();
    }
  }
}
