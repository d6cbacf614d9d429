package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;

import dev.holdfast.Address;
import dev.holdfast.internal.config.SettingsDraft;
import dev.holdfast.internal.io.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The servers of one schedule. As it stands here: one primary that is never replaced. */
class Deployment {
  /** The hash tags of all keys. In a cluster, the first two start on the same shard. */
  static final List<String> TAGS = List.of("{a}", "{d}", "{b}");

  private static final long TICK = 50 * MS;

  final World world;
  final LuaScripts lua;
  final Audit audit;
  final List<DataNode> nodes = new ArrayList<>();
  final List<Host> hosts = new ArrayList<>();

  /** How {@code WAIT} works up to Redis 7.0. */
  final boolean anyCommandMovesOffset;

  /** Whether a node has restarted without its data, which nothing promises to survive. */
  boolean wiped;

  /** Whether a node has been down or cut off, so that it may be left out of a count. */
  boolean nodeWasMissed;

  int failovers;

  /** Looks at a node on which a script has just run. */
  Consumer<DataNode> afterScript = node -> {};

  private final double longestLag;
  private Loop.Timer timer;

  Deployment(World world, LuaScripts lua, int nodeCount) {
    this.world = world;
    this.lua = lua;
    this.audit = new Audit(world, this);
    this.anyCommandMovesOffset = world.chance(0.5);
    this.longestLag = world.chance(0.5) ? 1 : 30;
    for (int i = 0; i < nodeCount; i++) {
      nodes.add(new DataNode(world, "node" + i, this));
    }
    hosts.addAll(nodes);
  }

  final void start() {
    int shards = nodes.size() / (1 + replicasOfEach());
    for (int i = shards; i < nodes.size(); i++) {
      nodes.get(i).data.follow(nodes.get(i % shards));
    }
    repeatTick();
  }

  final void stop() {
    timer.cancel();
  }

  final long replicationLag() {
    return world.millis(0.05, longestLag);
  }

  final Host host(Address address) {
    return hosts.stream().filter(host -> host.address.equals(address)).findFirst().orElseThrow();
  }

  SettingsDraft settings() {
    return SettingsDraft.standalone(nodes.get(0).address);
  }

  int replicasOfEach() {
    return nodes.size() - 1;
  }

  /** Returns the node whose copy of the key counts. */
  DataNode primaryOf(String key) {
    return nodes.get(0);
  }

  /** Returns the nodes among which the keys of one of this node's slots may be spread. */
  List<DataNode> sharingKeysWith(DataNode node) {
    return List.of(node);
  }

  /** Starts what an operator might: here, a spell as a replica. */
  void operate() {
    nodes.get(0).refuse(DataNode.READONLY, world.millis(1, 500));
  }

  /** Returns whether no change of roles is under way. */
  boolean isSettled() {
    return true;
  }

  /** Returns the error with which a cluster's node turns these commands away, or null. */
  String redirect(DataNode node, Peer session, List<List<String>> commands) {
    return null;
  }

  Object describe(DataNode node, String subcommand) {
    return Resp.error("ERR This instance has cluster support disabled");
  }

  /** Does what the servers do among themselves. */
  void tick() {}

  private void repeatTick() {
    timer = world.after(TICK, this::repeatTick);
    tick();
    for (DataNode node : nodes) {
      node.data.synchronize();
      node.retryBlocked();
    }
  }
}
