package dev.holdfast.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.config.SettingsDraft;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Two shards of a primary and a replica. In one schedule it either moves a slot or fails over: both
 * at once can lose or copy keys, whatever a client does.
 */
final class FakeCluster extends Deployment {
  private static final int MOVING = slot(TAGS.get(0));
  private static final int HALF = Slots.COUNT / 2;

  /** What a node believes. Shard {@code s} is the nodes {@code s} and {@code s + 2}. */
  private record Belief(int epoch, List<DataNode> primaries, int movingOwner) {
    DataNode owner(int slot) {
      return primaries.get(slot == MOVING ? movingOwner : slot / HALF);
    }
  }

  private final boolean migrates;
  private final long nodeTimeout;
  private final Map<DataNode, Belief> beliefs = new HashMap<>();
  private final Map<DataNode, Long> lastSeen = new HashMap<>();
  private Belief truth;

  /** The node that is importing the moving slot, or null. */
  private DataNode importer;

  FakeCluster(World world, LuaScripts lua) {
    this(world, lua, world.chance(0.5), world.millis(200, 800));
  }

  FakeCluster(World world, LuaScripts lua, boolean migrates, long nodeTimeout) {
    super(world, lua, 4);
    this.migrates = migrates;
    this.nodeTimeout = nodeTimeout;
    truth = new Belief(1, List.copyOf(nodes.subList(0, 2)), MOVING / HALF);
    nodes.forEach(node -> beliefs.put(node, truth));
  }

  static int slot(String key) {
    return Slots.of(key.getBytes(ISO_8859_1));
  }

  @Override
  SettingsDraft settings() {
    return SettingsDraft.cluster(List.of(nodes.get(0).address, nodes.get(3).address));
  }

  @Override
  int replicasOfEach() {
    return 1;
  }

  @Override
  DataNode primaryOf(String key) {
    DataNode owner = truth.owner(slot(key));
    boolean moved = importer != null && slot(key) == MOVING && owner.data.store.get(key) == null;
    return moved ? importer : owner;
  }

  @Override
  List<DataNode> sharingKeysWith(DataNode node) {
    return migrates ? truth.primaries() : List.of(node);
  }

  @Override
  boolean isSettled() {
    return importer == null && beliefs.values().stream().allMatch(truth::equals);
  }

  @Override
  void operate() {
    if (migrates && importer == null) {
      importer = truth.primaries().get(1 - truth.movingOwner());
      world.log(() -> importer + " starts to import slot " + MOVING);
      world.after(world.millis(1, 200), this::moveNextKey);
    } else if (!migrates && isSettled()) {
      // CLUSTER FAILOVER: the replica catches up before it takes over.
      DataNode primary = world.pick(truth.primaries());
      DataNode replica = partner(primary);
      replica.data.synchronize();
      if (primary.isReachable() && primary.data.confirmations(primary.data.log.size()) == 1) {
        promote(replica);
        learn(primary);
      }
    }
  }

  @Override
  void tick() {
    for (DataNode node : nodes) {
      if (node.isReachable()) {
        lastSeen.put(node, world.now());
        if (world.chance(0.4)) {
          learn(node);
        }
      }
    }
    for (DataNode primary : truth.primaries()) {
      DataNode replica = partner(primary);
      if (!migrates && hasFailed(primary) && replica.isReachable() && !replica.isPrimary()) {
        promote(replica);
      }
    }
  }

  @Override
  String redirect(DataNode node, Peer session, List<List<String>> commands) {
    List<String> keys = new ArrayList<>();
    commands.forEach(command -> keys.addAll(keys(command)));
    if (keys.isEmpty()) {
      return null;
    }
    int slot = slot(keys.get(0));
    DataNode owner = beliefs.get(node).owner(slot);
    boolean moving = slot == MOVING && importer != null;
    if (moving && (node == owner || (node == importer && session.asking))) {
      long all = keys.stream().distinct().count();
      long here = keys.stream().distinct().filter(k -> node.data.store.get(k) != null).count();
      if (node == owner && here == 0) {
        world.count(Situation.ASK);
        return "ASK " + slot + " " + importer.address;
      }
      world.countIf(here < all && all > 1, Situation.TRYAGAIN);
      return here < all && all > 1
          ? "TRYAGAIN Multiple keys request during rehashing of slot"
          : null;
    }
    boolean reads = session.readsFromReplica && commands.get(0).get(0).equals("GET");
    if (node == owner || (reads && node.data.primary == owner)) {
      return null;
    }
    world.count(Situation.MOVED);
    return "MOVED " + slot + " " + owner.address;
  }

  @Override
  Object describe(DataNode node, String subcommand) {
    Belief belief = beliefs.get(node);
    if (subcommand.equals("INFO")) {
      return "cluster_current_epoch:" + belief.epoch();
    }
    int[] starts = IntStream.of(0, HALF, MOVING, MOVING + 1, Slots.COUNT).sorted().toArray();
    List<Object> ranges = new ArrayList<>();
    for (int i = 0; i + 1 < starts.length; i++) {
      DataNode primary = belief.owner(starts[i]);
      List<Object> range = new ArrayList<>(List.of(starts[i], starts[i + 1] - 1));
      range.add(List.of(primary.toString(), 6379));
      if (!hasFailed(partner(primary))) {
        range.add(List.of(partner(primary).toString(), 6379));
      }
      ranges.add(range);
    }
    return ranges;
  }

  private void moveNextKey() {
    DataNode source = truth.owner(MOVING);
    List<String> left =
        source.data.store.keys.keySet().stream().filter(key -> slot(key) == MOVING).toList();
    boolean able = source.isReachable() && importer.isReachable();
    if (able && left.isEmpty()) {
      world.log(() -> importer + " now has slot " + MOVING);
      truth = new Belief(truth.epoch() + 1, truth.primaries(), 1 - truth.movingOwner());
      importer = null;
      truth.primaries().forEach(this::learn);
      return;
    }
    if (able) {
      String key = world.pick(left);
      Store.Value value = source.data.store.keys.get(key).copy();
      world.log(() -> key + " moves to " + importer);
      source.data.change(store -> store.keys.remove(key));
      importer.data.change(store -> store.keys.put(key, value.copy()));
    }
    world.after(world.millis(1, 100), this::moveNextKey);
  }

  private void promote(DataNode replica) {
    List<DataNode> primaries = new ArrayList<>(truth.primaries());
    primaries.set(nodes.indexOf(replica) % 2, replica);
    truth = new Belief(truth.epoch() + 1, primaries, truth.movingOwner());
    failovers++;
    learn(replica);
  }

  private void learn(DataNode node) {
    beliefs.put(node, truth);
    DataNode primary = truth.primaries().contains(node) ? null : partner(node);
    // Clients that are blocked on a slot that has gone are sent after it.
    for (Peer session : List.copyOf(node.sessions)) {
      String error =
          session.retry == null || primary != null
              ? null
              : redirect(node, session, List.of(session.current.words));
      if (error != null && error.startsWith("MOVED")) {
        session.unblock(Resp.error(error));
      }
    }
    if (node.data.primary != primary) {
      node.follow(primary);
    }
  }

  private boolean hasFailed(DataNode node) {
    return world.now() - lastSeen.getOrDefault(node, 0L) > nodeTimeout;
  }

  private DataNode partner(DataNode node) {
    return nodes.get((nodes.indexOf(node) + 2) % 4);
  }

  private static List<String> keys(List<String> command) {
    String name = command.get(0);
    if (name.startsWith("EVAL")) {
      return command.subList(3, 3 + Integer.parseInt(command.get(2)));
    }
    boolean keyed = command.size() > 1 && command.get(1).startsWith("{");
    return keyed || name.equals("DEL")
        ? command.subList(1, name.endsWith("LMOVE") ? 3 : 2)
        : List.of();
  }
}
