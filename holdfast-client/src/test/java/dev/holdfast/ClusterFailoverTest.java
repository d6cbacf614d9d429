package dev.holdfast;

import static dev.holdfast.Clusters.LONG;
import static dev.holdfast.Clusters.keyOn;
import static dev.holdfast.Clusters.keyOnEach;
import static dev.holdfast.Clusters.patiently;
import static dev.holdfast.testkit.RedisCluster.slotOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.command.KeyValue;
import dev.holdfast.testkit.RedisBinary;
import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Primaries are replaced, in a cluster for each test. */
@SuppressWarnings("try") // A load is only there to run, and to check its writes when it closes.
class ClusterFailoverTest {
  private final List<String> changes = new CopyOnWriteArrayList<>();

  @Test
  void clusterFailoverThereAndBackFailsNoCall() {
    try (RedisCluster cluster = RedisCluster.start();
        Holdfast client = connect(cluster)) {
      RedisServer first = cluster.primaries().get(0);
      RedisServer second = cluster.replicasOf(first).get(0);
      String tag = keyOn(cluster, first, "k");
      CompletableFuture<KeyValue<String, String>> pop = client.primary().async().blpop(LONG, tag);

      try (ClusterLoad plain = new ClusterLoad(client.primary(), List.of(tag + "a", tag + "b"));
          ClusterLoad guarded = new ClusterLoad(safest(client), List.of(tag + "c", tag + "d"))) {
        cluster.failover(second);
        plain.awaitProgress();
        guarded.awaitProgress();
        cluster.failover(first);
      }

      client.primary().rpush(tag, "x");
      assertThat(pop.join().value()).isEqualTo("x");
      patiently().until(() -> changes.size() >= 2);
      assertThat(changes).containsExactly(change(first, second), change(second, first));
    }
  }

  @Test
  void killedPrimaryLosesAndRepeatsNoSafeWriteAndItsSubscribersAndScansAreTold() {
    try (RedisCluster cluster = RedisCluster.builder().replicasPerPrimary(2).start();
        Holdfast client = connect(cluster)) {
      Redis<String, String> redis = client.primary();
      RedisServer old = cluster.primaries().get(0);
      String tag = keyOn(cluster, old, "own");
      redis.saddAll(tag, IntStream.range(0, 600).mapToObj(i -> "m" + i).toList());
      Iterator<String> scan = redis.sscan(tag).iterator();
      scan.next();
      Subscription<String, String> sharded =
          RedisBinary.get().isAtLeast(7, 0) ? redis.ssubscribe(tag) : null;

      RedisServer promoted;
      try (ClusterLoad load = new ClusterLoad(safest(client), keyOnEach(cluster, "k"))) {
        old.kill();
        promoted = cluster.awaitPrimaryChange(slotOf(tag), old);
      }

      assertThat(changes).containsExactly(change(old, promoted));
      assertThatThrownBy(() -> scan.forEachRemaining(member -> {}))
          .isInstanceOf(NodeReplacedException.class);
      if (sharded != null) {
        patiently().until(() -> redis.spublish(tag, "again") == 1);
        assertThat(sharded.poll(LONG).get().afterGap()).isTrue();
      }
    }
  }

  @Test
  void frozenPrimaryIsLeftThoughNoConnectionBreaksAndNoRedirectComes() {
    try (RedisCluster cluster = RedisCluster.start();
        Holdfast client = connect(cluster)) {
      RedisServer old = cluster.primaries().get(0);
      String key = keyOn(cluster, old, "k");
      assertThat(safest(client).incr(key)).isEqualTo(1);
      client.primary().get(key);

      old.freeze();
      CompletableFuture<Long> plain = client.primary().async().incr(key + "plain");
      CompletableFuture<Long> guarded = safest(client).async().incr(key);
      assertThatThrownBy(plain::join).hasCauseInstanceOf(OutcomeUnknownException.class);
      patiently().until(() -> "2".equals(client.primary().get(key)));

      old.thaw(); // It is the only replica that could confirm the write.
      assertThat(guarded.join()).isEqualTo(2);
      assertThat(client.primary().incr(key)).isEqualTo(3);
      assertThat(changes).containsExactly(change(old, cluster.primaryOf(key)));
    }
  }

  @Test
  void primaryThatThawsAsSoonAsItIsReplacedLosesNoAcknowledgedWrite() {
    try (RedisCluster cluster = RedisCluster.start();
        Holdfast client = connect(cluster)) {
      RedisServer old = cluster.primaries().get(0);
      RedisServer heir = cluster.replicasOf(old).get(0);
      String key = keyOn(cluster, old, "k");
      patiently().until(() -> old.call("CLUSTER", "SLOTS").toString().contains("" + heir.port()));
      assertThat(safest(client).incr(key)).isEqualTo(1);
      client.primary().get(key);

      old.freeze();
      CompletableFuture<Long> write = client.primary().async().incr(key);
      patiently().pollInterval(Duration.ofMillis(5)).until(heir::isPrimary);
      old.thaw();

      // It may hear of its successor first, and redirect the write.
      Throwable failure = catchThrowable(write::join);
      assertThat(heir.call("GET", key)).isEqualTo(failure == null ? "2" : "1");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void slowCommandFailsNoWriteOfALoneShard(int replicas) {
    RedisCluster.Builder builder = RedisCluster.builder().primaries(1).replicasPerPrimary(replicas);
    try (RedisCluster cluster = builder.nodeTimeout(LONG).start();
        Holdfast client = connect(cluster);
        ClusterLoad load = new ClusterLoad(client.primary(), List.of("a", "b"))) {
      load.awaitProgress();
      cluster.primaries().get(0).call("DEBUG", "SLEEP", "1.5");
      load.awaitProgress();
    }
  }

  @Test
  void durablePopIsConfirmedByANodeThatIsImportingItsFirstSlot() {
    try (RedisCluster cluster =
        RedisCluster.builder().primaries(1).replicasPerPrimary(2).nodeTimeout(LONG).start()) {
      RedisServer source = cluster.primaries().get(0);
      RedisServer target = cluster.replicasOf(source).get(0);
      RedisServer replica = cluster.replicasOf(source).get(1);
      Object targetId = target.call("CLUSTER", "MYID");
      target.call("CLUSTER", "RESET", "SOFT");
      target.call("CLUSTER", "MEET", source.host(), source.port());
      for (RedisServer node : List.of(source, replica, target)) {
        patiently()
            .until(
                () ->
                    node.call("CLUSTER", "NODES")
                            .toString()
                            .lines()
                            .filter(line -> line.contains("master "))
                            .count()
                        == 2);
      }
      patiently()
          .until(() -> target.call("CLUSTER", "INFO").toString().contains("cluster_state:ok"));
      replica.call("CLUSTER", "REPLICATE", targetId);
      int slot = RedisCluster.slotOf("l");
      target.call("CLUSTER", "SETSLOT", slot, "IMPORTING", source.call("CLUSTER", "MYID"));
      source.call("CLUSTER", "SETSLOT", slot, "MIGRATING", targetId);
      try (Holdfast client = connect(cluster)) {
        client.primary().rpush("l", "x");
        replica.awaitCaughtUpWith(target);
        Redis<String, String> durable = client.primary().withDurability(Durability.replicas(1));
        assertThat(durable.blpop(LONG, "l").value()).isEqualTo("x");
      }
    }
  }

  private Holdfast connect(RedisCluster cluster) {
    EventListener listener =
        new EventListener() {
          @Override
          public void primaryChanged(Address from, Address to) {
            changes.add(from + " to " + to);
          }
        };
    return Holdfast.builder(cluster.uri()).timeout(LONG).eventListener(listener).build();
  }

  private static Redis<String, String> safest(Holdfast client) {
    return client
        .primary()
        .withDelivery(Delivery.EXACTLY_ONCE)
        .withDurability(Durability.allReplicas(1));
  }

  private static String change(RedisServer from, RedisServer to) {
    return from.address() + " to " + to.address();
  }
}
