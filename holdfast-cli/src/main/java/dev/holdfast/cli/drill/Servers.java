package dev.holdfast.cli.drill;

import dev.holdfast.Address;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RawConnection;
import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import dev.holdfast.testkit.ServerGroup;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A running Sentinel group or cluster, reached through the test kit and never through a subject.
 */
sealed interface Servers extends AutoCloseable {
  String SERVICE = "drill";

  static Servers start(Topology topology, boolean proxied) {
    if (topology == Topology.CLUSTER) {
      RedisCluster.Builder builder = RedisCluster.builder();
      return new Cluster((proxied ? builder.proxies() : builder).start());
    }
    // After a split vote the sentinels wait twice this timeout, which a call must outlast.
    SentinelGroup.Builder builder =
        SentinelGroup.builder().serviceName(SERVICE).failoverTimeout(Duration.ofSeconds(3));
    return new Sentinels((proxied ? builder.proxies() : builder).start());
  }

  Topology topology();

  ServerGroup group();

  List<RedisServer> sentinels();

  RedisServer primaryOf(String key);

  List<RedisServer> replicasOf(String key);

  /** Waits until all agree that another node has taken over this key. */
  void awaitReplaced(String key, RedisServer old);

  void awaitReplicasCaughtUp();

  void awaitSettled();

  default List<Address> seeds() {
    List<RedisServer> seeds = sentinels().isEmpty() ? group().nodes() : sentinels();
    return seeds.stream().map(Servers::addressOf).toList();
  }

  /** From each data node to its proxy, if it has one. Sentinels are always reached directly. */
  default Map<Address, Address> proxies() {
    Map<Address, Address> proxies = new HashMap<>();
    if (!group().proxies().isEmpty()) {
      for (RedisServer node : group().nodes()) {
        FaultProxy proxy = group().proxyOf(node);
        proxies.put(addressOf(node), Address.of(proxy.host(), proxy.port()));
      }
    }
    return proxies;
  }

  /** Gives each element of a list, as its primary has it now. */
  default void readList(String key, Consumer<String> elements) {
    int pageSize = 10_000;
    try (RawConnection connection = primaryOf(key).connect()) {
      long length = (Long) connection.call("LLEN", key);
      for (long from = 0; from < length; from += pageSize) {
        List<?> page = (List<?>) connection.call("LRANGE", key, from, from + pageSize - 1);
        page.forEach(element -> elements.accept(element.toString()));
      }
    }
  }

  @Override
  default void close() {
    group().close();
  }

  private static Address addressOf(RedisServer server) {
    return Address.of(server.host(), server.port());
  }

  /** A Sentinel group. */
  record Sentinels(@Override SentinelGroup group) implements Servers {
    @Override
    public Topology topology() {
      return Topology.SENTINEL;
    }

    @Override
    public List<RedisServer> sentinels() {
      return group.sentinels();
    }

    @Override
    public List<RedisServer> replicasOf(String key) {
      return group.replicas();
    }

    @Override
    public RedisServer primaryOf(String key) {
      return group.primary();
    }

    @Override
    public void awaitReplaced(String key, RedisServer old) {
      group.awaitPrimaryChange(old);
    }

    @Override
    public void awaitReplicasCaughtUp() {
      group.awaitReplicasCaughtUp();
    }

    @Override
    public void awaitSettled() {
      group.awaitSettled();
    }
  }

  /** A cluster. */
  record Cluster(@Override RedisCluster group) implements Servers {
    @Override
    public Topology topology() {
      return Topology.CLUSTER;
    }

    @Override
    public List<RedisServer> sentinels() {
      return List.of();
    }

    @Override
    public List<RedisServer> replicasOf(String key) {
      return group.replicasOf(primaryOf(key));
    }

    @Override
    public RedisServer primaryOf(String key) {
      return group.primaryOf(key);
    }

    @Override
    public void awaitReplaced(String key, RedisServer old) {
      group.awaitPrimaryChange(RedisCluster.slotOf(key), old);
    }

    @Override
    public void awaitReplicasCaughtUp() {
      group.awaitReplicasCaughtUp();
    }

    @Override
    public void awaitSettled() {
      group.awaitSettled();
    }
  }
}
