package dev.holdfast;

import static dev.holdfast.Clusters.LONG;
import static dev.holdfast.Clusters.connectionsNamed;
import static dev.holdfast.Clusters.errors;
import static dev.holdfast.Clusters.keyOnEach;
import static dev.holdfast.Clusters.otherPrimary;
import static dev.holdfast.Clusters.patiently;
import static dev.holdfast.testkit.RedisCluster.slotOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.command.KeyValue;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisBinary;
import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SlotMigration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Slots move, and every node stays up. Each test moves slots of its own. */
class ClusterReshardingTest {
  private static RedisCluster cluster;

  private Holdfast client;
  private Redis<String, String> redis;

  @BeforeAll
  static void start() {
    cluster = RedisCluster.builder().proxies().start();
    // No node fails here, so none may seem to.
    cluster.nodes().forEach(node -> node.call("CONFIG", "SET", "cluster-node-timeout", 10_000));
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @BeforeEach
  void connect() {
    cluster.nodes().forEach(node -> node.call("CONFIG", "RESETSTAT"));
    client = Holdfast.builder(cluster.uri()).clientName("app").timeout(LONG).build();
    redis = client.primary();
  }

  @AfterEach
  void close() {
    client.close();
  }

  @Test
  void movedIsFollowedAtNoCostToThePolicyRememberedAndKeepsOrder() {
    redis.set("moved", "0");
    move("moved");
    AsyncRedis<String, String> once = redis.withRetry(RetryPolicy.none()).async();
    List<CompletableFuture<Long>> calls =
        IntStream.range(0, 2000).mapToObj(i -> once.incr("moved")).toList();
    assertThat(calls.stream().map(CompletableFuture::join)).isSorted().endsWith(2000L);

    long redirects = errors(cluster.nodes(), "MOVED");
    assertThat(redis.get("moved")).isEqualTo("2000");
    assertThat(errors(cluster.nodes(), "MOVED")).isPositive().isEqualTo(redirects);
  }

  @Test
  void askHoldsForOneCommandOfAnyKind() {
    redis.mset(Map.of("{ask}stays", "here", "{ask}goes", "0"));
    redis.rpush("{ask}list", "x");
    SlotMigration migration = beginMoving("{ask}");
    migration.moveKeys("{ask}goes", "{ask}list");

    assertThat(redis.incr("{ask}goes")).isEqualTo(1);
    assertThat(redis.get("{ask}stays")).isEqualTo("here");
    assertThat(redis.blpop(LONG, "{ask}list").value()).isEqualTo("x");
    Script incr = Script.of("return redis.call('INCR', KEYS[1])");
    assertThat(redis.eval(incr, List.of("{ask}goes")).asLong()).isEqualTo(2);
    assertThat(redis.eval(incr, List.of("{ask}goes")).asLong()).isEqualTo(3);
    for (Batch<String, String> batch : List.of(redis.pipeline(), redis.transaction())) {
      batch.set("{ask}goes", "7");
      batch.incr("{ask}goes");
      assertThat(batch.execute()).containsExactly(null, 8L);
    }
    assertThat(errors(List.of(migration.source()), "ASK")).isPositive();
    assertThat(errors(cluster.nodes(), "MOVED")).isZero();
    migration.finish();
    assertThat(redis.mget("{ask}stays", "{ask}goes")).containsExactly("here", "8");
  }

  @Test
  void commandOverKeysOnBothSidesWaitsForTheMigration() {
    redis.mset(Map.of("{both}a", "1", "{both}b", "2"));
    SlotMigration migration = beginMoving("{both}");
    migration.moveKeys("{both}a");
    assertThatThrownBy(() -> redis.withRetry(RetryPolicy.none()).mget("{both}a", "{both}b"))
        .hasMessageContaining("TRYAGAIN");

    CompletableFuture<Void> write = redis.async().mset(Map.of("{both}a", "3", "{both}b", "4"));
    patiently().until(() -> errors(cluster.nodes(), "TRYAGAIN") > 2);
    migration.finish();
    write.join();
    assertThat(redis.mget("{both}a", "{both}b")).containsExactly("3", "4");
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_MOST_ONCE", "EXACTLY_ONCE"})
  void durableWritesRunOnceAndNoneFailsWhileTheirSlotMovesBackAndForth(Delivery delivery) {
    String tag = "{" + delivery + "}";
    Redis<String, String> durable =
        redis.withDelivery(delivery).withDurability(Durability.allReplicas(1));
    try (ClusterLoad load = new ClusterLoad(durable, List.of(tag + "a", tag + "b", tag + "c"))) {
      for (int keysFirst = 0; keysFirst < 4; keysFirst++) {
        SlotMigration migration = beginMoving(tag);
        if (keysFirst > 0) {
          long asked = turnedAway();
          migration.moveSomeKeys(keysFirst);
          patiently().until(() -> turnedAway() > asked);
        }
        migration.finish();
        load.awaitProgress();
      }
    }
  }

  @Test
  void firstGuardedWriteToASlotInMidMigrationRunsOnce() {
    redis.set("{first}n", "0");
    SlotMigration migration = beginMoving("{first}");
    CompletableFuture<Long> write =
        redis.withDelivery(Delivery.EXACTLY_ONCE).async().incr("{first}n");
    patiently().until(() -> turnedAway() > 1);
    migration.finish();
    assertThat(write.join()).isEqualTo(1);
    assertThat(redis.get("{first}n")).isEqualTo("1");
  }

  @Test
  void guardedWriteWhoseKeyAnEarlierOneInItsScriptRemovedWaitsForTheMigration() {
    Redis<String, String> exact = redis.withDelivery(Delivery.EXACTLY_ONCE);
    exact.mset(Map.of("{gone}a", "0", "{gone}b", "0"));
    SlotMigration migration = beginMoving("{gone}");
    Batch<String, String> pipeline = exact.pipeline();
    pipeline.del("{gone}a");
    pipeline.mset(Map.of("{gone}a", "1", "{gone}b", "2"));
    CompletableFuture<List<Object>> results = pipeline.executeAsync();
    patiently().until(() -> results.isDone() || turnedAway() > 1);
    migration.finish();
    assertThat(results.join()).containsExactly(1L, null);
    assertThat(redis.mget("{gone}a", "{gone}b")).containsExactly("1", "2");
  }

  @Test
  void guardedBatchOverKeysOnBothSidesRunsEachWriteOnce() {
    Redis<String, String> exact = redis.withDelivery(Delivery.EXACTLY_ONCE);
    exact.mset(Map.of("{batch}stays", "0", "{batch}goes", "0"));
    SlotMigration migration = beginMoving("{batch}");
    migration.moveKeys("{batch}goes");
    Batch<String, String> pipeline = exact.pipeline();
    List<Object> expected = new ArrayList<>();
    for (long i = 1; i <= 100; i++) {
      List.of("{batch}stays", "{batch}goes", "{batch}new").forEach(pipeline::incr);
      expected.addAll(List.of(i, i, i));
    }
    CompletableFuture<List<Object>> results = pipeline.executeAsync();
    patiently().until(() -> turnedAway() > 1);
    migration.finish();
    // In no set order: the slot can change hands while the batch is being read.
    assertThat(results.join()).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(redis.mget("{batch}stays", "{batch}goes", "{batch}new")).containsOnly("100");
  }

  @Test
  void writeInDoubtFindsItsRecordWhereItsSlotHasGone() {
    RedisServer source = cluster.primaryOf("doubt");
    FaultProxy proxy = cluster.proxyOf(source);
    try (Holdfast own = Clusters.throughProxies(cluster, cluster.proxiedUri()).build()) {
      Redis<String, String> exact =
          own.primary().withDelivery(Delivery.EXACTLY_ONCE).withTimeout(LONG);
      exact.incr("doubt");
      proxy.delayReplies(LONG);
      CompletableFuture<Long> write = exact.async().incr("doubt");
      patiently().until(() -> "2".equals(source.call("GET", "doubt")));
      move("doubt");
      proxy.resetConnections();
      proxy.heal();

      assertThat(write.join()).isEqualTo(2);
      assertThat(redis.get("doubt")).isEqualTo("2");
    }
  }

  @Test
  void durablePopIsConfirmedOnEitherSideOfAMigration() {
    Redis<String, String> durable = redis.withDurability(Durability.allReplicas(1));
    durable.rpush("{pops}:old", "x");
    SlotMigration migration = beginMoving("pops");
    durable.rpush("{pops}:new", "y");
    assertThat(durable.blpop(LONG, "{pops}:old").value()).isEqualTo("x");
    assertThat(durable.blpop(LONG, "{pops}:new").value()).isEqualTo("y");
    migration.finish();
  }

  @Test
  void blockedPopFollowsItsSlot() {
    RedisServer source = cluster.primaryOf("blocked");
    CompletableFuture<KeyValue<String, String>> pop = redis.async().blpop(LONG, "blocked");
    patiently().until(() -> source.info("clients").get("blocked_clients").equals("1"));
    move("blocked");
    redis.rpush("blocked", "x");
    assertThat(pop.join().value()).isEqualTo("x");
  }

  @Test
  void scanMissesNoShardWhenItsFirstSlotMoves() {
    Map<String, String> entries = new HashMap<>();
    IntStream.range(0, 200).forEach(i -> entries.put("scanned" + i, "v"));
    redis.mset(entries);
    Iterator<String> scan = redis.scan(ScanOptions.defaults().match("scanned*")).iterator();
    Set<String> seen = new HashSet<>(Set.of(scan.next()));

    int first = 16_384 * 2 / 3;
    String key =
        IntStream.iterate(0, i -> i + 1)
            .mapToObj(i -> "k" + i)
            .filter(k -> slotOf(k) == first)
            .findFirst()
            .get();
    move(key);
    redis.get(key);
    scan.forEachRemaining(seen::add);
    assertThat(seen).isEqualTo(entries.keySet());
  }

  @Test
  void scanOfAKeyGoesOnThroughAskAndSaysWhenTheKeyMovesUnderIt() {
    List<String> members = IntStream.range(0, 600).mapToObj(i -> "m" + i).toList();
    redis.saddAll("members", members);
    Iterator<String> begun = redis.sscan("members").iterator();
    begun.next();
    SlotMigration migration = beginMoving("members");
    migration.moveKeys("members");

    assertThatThrownBy(() -> begun.forEachRemaining(member -> {}))
        .isInstanceOf(NodeReplacedException.class);
    assertThat(redis.sscan("members")).hasSameElementsAs(members);
    migration.finish();
  }

  @Test
  void publishReachesSubscribersOnAnyNode() {
    try (Subscription<String, String> subscription = redis.subscribe("a", "b", "c")) {
      for (RedisServer primary : cluster.primaries()) {
        primary.call("PUBLISH", "b", primary.address());
        assertThat(subscription.poll(LONG).get().payload()).isEqualTo(primary.address());
      }
    }
  }

  @Test
  void shardChannelsShareAConnectionOnEachShardAndFollowTheirSlots() {
    assumeTrue(RedisBinary.get().isAtLeast(7, 0));
    List<String> channels = IntStream.range(0, 200).mapToObj(i -> "channel" + i).toList();
    move("channel0"); // The client's map is now out of date.
    try (Subscription<String, String> subscription = redis.ssubscribeAll(channels)) {
      assertOneConnectionOnEachPrimary();
      for (String channel : List.of("channel1", "channel2")) {
        move(channel);
        RedisServer owner = cluster.primaryOf(channel);
        patiently().until(() -> owner.call("SPUBLISH", channel, "moved").equals(1L));
        assertThat(subscription.poll(LONG).get().afterGap()).isTrue();
      }
      assertOneConnectionOnEachPrimary();

      for (String channel : channels) {
        assertThat(redis.spublish(channel, "all")).isEqualTo(1);
        assertThat(subscription.poll(LONG).get().channel()).isEqualTo(channel);
      }
    }
  }

  @Test
  void uncoveredSlotAndAClusterThatIsDownAreWaitedOut() {
    try (RedisCluster small = RedisCluster.builder().primaries(1).replicasPerPrimary(0).start();
        Holdfast informed = Holdfast.builder(small.uri()).timeout(LONG).build()) {
      RedisServer node = small.primaries().get(0);
      node.call("CLUSTER", "DELSLOTS", slotOf("hole"));
      patiently().until(() -> node.call("CLUSTER", "INFO").toString().contains("state:fail"));
      Redis<String, String> once = informed.primary().withRetry(RetryPolicy.none());
      assertThatThrownBy(() -> once.incr("other")).hasMessageContaining("CLUSTERDOWN");
      patiently()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> once.incr("hole"))
                      .isInstanceOf(NoPrimaryException.class)
                      .hasMessageContaining("no node of the cluster has its slot"));

      CompletableFuture<Long> hole = informed.primary().async().incr("hole");
      CompletableFuture<Long> other = informed.primary().async().incr("other");
      long refusals = errors(List.of(node), "CLUSTERDOWN");
      patiently().until(() -> errors(List.of(node), "CLUSTERDOWN") > refusals);
      node.call("CLUSTER", "ADDSLOTS", slotOf("hole"));
      assertThat(List.of(hole.join(), other.join())).containsExactly(1L, 1L);
    }
  }

  @Test
  void mapIsPolledWhenNoCallSuggestsAChange() {
    try (Holdfast polling =
        Holdfast.builder(cluster.uri()).clusterRefresh(Duration.ofMillis(100)).build()) {
      String key = keyOnEach(cluster, "polled").get(0);
      move(key);
      int slot = slotOf(key);
      var topology = polling.primary().engine.topology();
      String neighbour = Clusters.keyOn(cluster, cluster.primaryOf(key), "neighbour");
      patiently().until(() -> topology.shard(slot) == topology.shard(slotOf(neighbour)));
      assertThat(errors(cluster.nodes(), "MOVED")).isZero();
    }
  }

  private static void assertOneConnectionOnEachPrimary() {
    for (RedisServer primary : cluster.primaries()) {
      patiently().until(() -> connectionsNamed(primary, "app") == 1);
    }
  }

  private static long turnedAway() {
    return errors(cluster.nodes(), "ASK") + errors(cluster.nodes(), "TRYAGAIN");
  }

  private static SlotMigration beginMoving(String key) {
    return cluster.beginMigration(slotOf(key), otherPrimary(cluster, key));
  }

  private static void move(String key) {
    beginMoving(key).finish();
  }
}
