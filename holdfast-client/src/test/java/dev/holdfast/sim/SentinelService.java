package dev.holdfast.sim;

import dev.holdfast.Address;
import dev.holdfast.internal.config.SettingsDraft;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A primary, two replicas and three sentinels, and the truth that each sentinel has a view of. */
final class SentinelService extends Deployment {
  static final String NAME = "service";

  final List<SentinelNode> sentinels = new ArrayList<>();

  /** The primary of each epoch. */
  final List<DataNode> primaries = new ArrayList<>();

  final long downAfter;
  final int quorum;

  /** How long a node keeps a wrong role: an old primary takes writes for all of that time. */
  private final long correctionDelay;

  private final Map<DataNode, Long> wrongSince = new HashMap<>();

  SentinelService(World world, LuaScripts lua) {
    super(world, lua, 3);
    downAfter = world.millis(150, 700);
    quorum = world.chance(0.3) ? 1 : 2;
    correctionDelay = world.millis(200, world.chance(0.1) ? 10_000 : 1500);
    primaries.add(nodes.get(0));
    for (int i = 0; i < 3; i++) {
      sentinels.add(new SentinelNode(world, "sentinel" + i, this));
    }
    hosts.addAll(sentinels);
  }

  int epoch() {
    return primaries.size() - 1;
  }

  /** Starts a new epoch, and returns it. */
  int crown(DataNode primary) {
    primaries.add(primary);
    failovers++;
    return epoch();
  }

  boolean hasLeader() {
    return sentinels.stream().anyMatch(SentinelNode::isLeading);
  }

  @Override
  SettingsDraft settings() {
    List<Address> seeds =
        sentinels.stream().map(s -> s.address).limit(world.between(1, 3)).toList();
    return SettingsDraft.sentinel(NAME, seeds);
  }

  @Override
  DataNode primaryOf(String key) {
    return primaries.get(epoch());
  }

  @Override
  void operate() {
    world.pick(sentinels).failOverOnRequest();
  }

  @Override
  boolean isSettled() {
    for (SentinelNode sentinel : sentinels) {
      if (sentinel.epoch != epoch()) {
        return false;
      }
    }
    return !hasLeader();
  }

  @Override
  void tick() {
    sentinels.forEach(SentinelNode::tick);
    DataNode primary = primaries.get(epoch());
    for (DataNode node : nodes) {
      if (node == primary || node.data.primary == primary) {
        wrongSince.remove(node);
      } else if (world.now() - wrongSince.computeIfAbsent(node, n -> world.now()) > correctionDelay
          && node.isReachable()
          && primary.isReachable()
          && !hasLeader()) {
        node.follow(primary);
        node.killClients();
      }
    }
  }
}
