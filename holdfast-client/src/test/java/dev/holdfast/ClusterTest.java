package dev.holdfast;

import static dev.holdfast.Clusters.LONG;
import static dev.holdfast.Clusters.calls;
import static dev.holdfast.Clusters.connectionsNamed;
import static dev.holdfast.Clusters.errors;
import static dev.holdfast.Clusters.keyOn;
import static dev.holdfast.Clusters.keyOnEach;
import static dev.holdfast.Clusters.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.command.ScanOptions;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisBinary;
import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A cluster that stays as it is. Only the network between it and the client breaks. */
class ClusterTest {
  private static RedisCluster cluster;
  private static List<RedisServer> primaries;

  private Holdfast client;
  private Redis<String, String> redis;

  @BeforeAll
  static void start() {
    cluster = RedisCluster.builder().nodeTimeout(LONG).proxies().start();
    primaries = cluster.primaries();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @BeforeEach
  void connect() {
    primaries.forEach(primary -> primary.call("FLUSHALL"));
    cluster.nodes().forEach(node -> node.call("CONFIG", "RESETSTAT"));
    client = builder().build();
    redis = client.primary();
  }

  @AfterEach
  void heal() {
    client.close();
    cluster.proxies().forEach(FaultProxy::heal);
  }

  @Test
  void anyKeyGoesStraightToItsNode() {
    long seed = System.nanoTime();
    Random random = new Random(seed);
    Redis<byte[], String> binary = redis.withCodecs(Codec.BYTES, Codec.STRING);
    byte[] alphabet = {'{', '}', 'a', 'b', 0, (byte) 0xC3, (byte) 0xFF};
    for (int i = 0; i < 500; i++) {
      byte[] key = new byte[random.nextInt(8)];
      IntStream.range(0, key.length).forEach(j -> key[j] = alphabet[random.nextInt(7)]);
      binary.set(key, "v");
    }
    redis.set("ключ{é}", "v");
    assertThat(errors(primaries, "MOVED")).as("seed %d", seed).isZero();
  }

  @Test
  void connectionsOpenWhenFirstNeeded() {
    try (Holdfast lazy = builder().clientName("lazy").build()) {
      lazy.primary().get(keyOn(cluster, primaries.get(1), "k"));
      patiently()
          .untilAsserted(
              () ->
                  assertThat(cluster.nodes().stream().map(node -> connectionsNamed(node, "lazy")))
                      .containsExactly(0L, 1L, 0L, 0L, 0L, 0L));
    }
  }

  @Test
  void replicaViewReadsFromTheSlotsReplicaFallsBackAndReturns() {
    RedisServer primary = primaries.get(0);
    RedisServer replica = cluster.replicasOf(primary).get(0);
    String key = keyOn(cluster, primary, "k");
    redis.set(key, "v");
    cluster.awaitReplicasCaughtUp();
    assertThat(client.replica().get(key)).isEqualTo("v");
    assertThat(List.of(calls(primary, "get"), calls(replica, "get"))).containsExactly(0L, 1L);

    cut(replica);
    assertThat(client.replica().get(key)).isEqualTo("v");
    assertThat(calls(primary, "get")).isEqualTo(1);

    cluster.proxyOf(replica).heal();
    patiently().until(() -> client.replica().get(key) != null && calls(replica, "get") > 1);
    assertThatThrownBy(() -> client.replica().del("a", "b"))
        .isInstanceOf(RefusedCommandException.class);
  }

  @Test
  void pipelineReachesAllNodesAtOnceAndReturnsInOrder() {
    List<String> keys = keyOnEach(cluster, "k");
    Batch<String, String> pipeline = redis.pipeline();
    List<Object> expected = new ArrayList<>();
    for (long i = 0; i < 300; i++) {
      pipeline.incr(keys.get((int) i % 3));
      expected.add(i / 3 + 1);
    }
    pipeline.mgetAll(keys);
    expected.add(List.of("100", "100", "100"));

    cut(primaries.get(0));
    CompletableFuture<List<Object>> results = pipeline.executeAsync();
    patiently().until(() -> "100".equals(primaries.get(2).call("GET", keys.get(2))));
    cluster.proxyOf(primaries.get(0)).heal();
    assertThat(results.join()).isEqualTo(expected);
  }

  @Test
  void commandsOverManyKeysSplitBySlot() {
    Map<String, String> entries = fill(100);
    List<String> keys = new ArrayList<>(entries.keySet());
    assertThat(redis.mgetAll(keys)).containsExactlyElementsOf(entries.values());
    assertThat(redis.mget("k7", "none", "k1", "k7")).containsExactly("v7", null, "v1", "v7");
    assertThat(redis.call("mget", "k2", "k1").asList().get(1).asString()).isEqualTo("v1");
    assertThat(redis.existsAll(List.of("k1", "k1", "k2", "none"))).isEqualTo(3);
    assertThat(redis.touch("k1", "k2", "none")).isEqualTo(2);
    assertThat(redis.unlink("k1", "k2", "none")).isEqualTo(2);
    assertThat(redis.withDelivery(Delivery.EXACTLY_ONCE).delAll(keys)).isEqualTo(98);
  }

  @Test
  void splitWriteThatPartlyFailsSaysWhichKeysWentWhichWay() {
    List<String> keys = keyOnEach(cluster, "k");
    Map<String, String> entries = Map.of(keys.get(0), "v", keys.get(1), "v", keys.get(2), "v");
    Redis<String, String> once = redis.withRetry(RetryPolicy.none());
    cut(primaries.get(0));

    SplitWriteException partly =
        catchThrowableOfType(SplitWriteException.class, () -> once.mset(entries));
    assertThat(partly.outcome()).isEqualTo(Outcome.PARTLY_APPLIED);
    assertThat(partly.keys(Outcome.NOT_APPLIED, Codec.STRING)).containsExactly(keys.get(0));
    assertThat(partly.keys(Outcome.APPLIED, Codec.STRING)).containsOnly(keys.get(1), keys.get(2));
    assertThat(primaries.stream().map(node -> node.call("DBSIZE"))).containsExactly(0L, 1L, 1L);

    cluster.proxyOf(primaries.get(1)).loseNextReply("UNLINK");
    OutcomeUnknownException unknown =
        catchThrowableOfType(OutcomeUnknownException.class, () -> once.unlinkAll(keys));
    SplitWriteException parts = (SplitWriteException) unknown.getCause();
    assertThat(parts.keys(Outcome.UNKNOWN, Codec.STRING)).containsExactly(keys.get(1));
    assertThat(parts.keys(Outcome.APPLIED, Codec.STRING)).containsExactly(keys.get(2));

    assertThatThrownBy(() -> once.mgetAll(keys)).isInstanceOf(ConnectionException.class);
  }

  @Test
  void otherWorkOverSeveralSlotsIsRefusedBeforeItIsSent() {
    Batch<String, String> transaction = redis.transaction();
    transaction.incr("a");
    transaction.incr("b");
    List<Runnable> attempts =
        List.of(
            () -> redis.rename("a", "b"),
            () -> redis.blpop(LONG, "a", "b"),
            () -> redis.eval(Script.of("return 1"), List.of("a", "b")),
            () -> redis.call("ZUNIONSTORE", "a", 2, "{a}1", "b"),
            () -> redis.watch(List.of("a", "b"), batch -> batch.incr("a")),
            transaction::execute);
    for (Runnable attempt : attempts) {
      assertThatThrownBy(attempt::run)
          .isInstanceOf(RefusedCommandException.class)
          .hasMessageContaining("hash tag");
    }
    assertThat(errors(primaries, "CROSSSLOT")).isZero();
  }

  @Test
  void callFindsKeysWhereverTheyStand() {
    for (String key : keyOnEach(cluster, "k")) {
      redis.call("XADD", key, "1-1", "f", "v");
      assertThat(redis.call("OBJECT", "ENCODING", key).asString()).isEqualTo("stream");
      assertThat(redis.call("XREAD", "COUNT", 1, "STREAMS", key, 0).isNull()).isFalse();
    }
    assertThat(errors(primaries, "MOVED")).isZero();
  }

  @Test
  void callFollowsARedirectWhenTheServerWillNotDescribeCommands() {
    for (RedisServer node : cluster.nodes()) {
      node.call("ACL", "SETUSER", "blind", "on", ">pw", "~*", "+@all", "-command");
    }
    try (Holdfast blind = builder().credentials("blind", "pw").build()) {
      for (String key : keyOnEach(cluster, "k")) {
        blind.primary().call("SET", key, 7);
        assertThat(blind.primary().call("OBJECT", "ENCODING", key).asString()).isEqualTo("int");
      }
    }
  }

  @Test
  void scansCountsFlushesAndScriptsCoverAllPrimaries() {
    Set<String> keys = fill(300).keySet();
    cluster.awaitReplicasCaughtUp();
    assertThat(redis.scan(ScanOptions.defaults().count(20))).hasSameElementsAs(keys);
    assertThat(client.replica().scan()).hasSameElementsAs(keys);
    assertThat(redis.keys("*")).containsExactlyInAnyOrderElementsOf(keys);
    assertThat(redis.dbsize()).isEqualTo(300);

    String sha1 = redis.scriptLoad("return 7");
    assertThat(redis.scriptExists(sha1)).containsExactly(true);
    primaries.get(2).call("SCRIPT", "FLUSH");
    assertThat(redis.scriptExists(sha1)).containsExactly(false);

    redis.flushdb();
    assertThat(primaries.stream().map(node -> node.call("DBSIZE"))).containsOnly(0L);
  }

  @Test
  void functionLoadedOnceRunsOnEveryShard() {
    assumeTrue(RedisBinary.get().isAtLeast(7, 0));
    redis.functionLoad(
        "#!lua name=lib\nredis.register_function('first', function(keys) return keys[1] end)");
    for (String key : keyOnEach(cluster, "k")) {
      assertThat(redis.fcall("first", List.of(key)).asString()).isEqualTo(key);
    }
  }

  @Test
  void commandForAllShardsKeepsItsPlaceInABatchMadeBeforeTheClusterIsReachable() {
    fill(30);
    cluster.nodes().forEach(ClusterTest::cut);
    try (Holdfast early = builder().build()) {
      Batch<String, String> pipeline = early.primary().pipeline();
      pipeline.set("before", "v");
      pipeline.dbsize();
      pipeline.flushdb();
      pipeline.set("after", "v");
      pipeline.keys("*");
      CompletableFuture<List<Object>> results = pipeline.executeAsync();
      CompletableFuture<Set<String>> scanned =
          CompletableFuture.supplyAsync(
              () -> {
                Set<String> keys = new HashSet<>();
                early.primary().scan().forEach(keys::add);
                return keys;
              });
      cluster.proxies().forEach(FaultProxy::heal);

      assertThat(results.join()).containsExactly(null, 31L, null, null, List.of("after"));
      assertThat(scanned).succeedsWithin(LONG);
    }
  }

  @Test
  void commandForAllShardsThatEndedBeforeTheClusterIsReachableNeverRuns() {
    fill(30);
    cluster.nodes().forEach(ClusterTest::cut);
    try (Holdfast early = builder().build()) {
      assertThatThrownBy(() -> early.primary().withTimeout(Duration.ofMillis(100)).flushdb())
          .isInstanceOf(CallTimeoutException.class)
          .hasMessageStartingWith("FLUSHDB");
      assertThatThrownBy(() -> early.primary().withRetry(RetryPolicy.none()).flushdb())
          .isInstanceOf(ConnectionException.class);
      CompletableFuture<Void> cancelled = early.primary().async().flushdb();
      assertThat(cancelled.cancel(true)).isTrue();
      assertThat(Outcome.of(cancelled.handle((value, failure) -> failure).join()))
          .isEqualTo(Outcome.NOT_APPLIED);
      try (Batch<String, String> discarded = early.primary().pipeline()) {
        discarded.flushdb();
      }

      cluster.proxies().forEach(FaultProxy::heal);
      assertThat(early.primary().dbsize()).isEqualTo(30);
    }
  }

  @Test
  void commandForAllShardsCancelledAfterItsLateSplitSaysThatItPartlyRan() {
    fill(30);
    cluster.nodes().forEach(ClusterTest::cut);
    try (Holdfast early = builder().build()) {
      CompletableFuture<Void> flush = early.primary().async().flushdb();
      cluster.proxyOf(primaries.get(1)).heal();
      patiently().until(() -> primaries.get(1).call("DBSIZE").equals(0L));
      // Its reply comes after that of the flush, on the same connection.
      CompletableFuture.runAsync(() -> early.primary().get(keyOn(cluster, primaries.get(1), "k")))
          .join();
      flush.cancel(true);
      assertThat(Outcome.of(flush.handle((value, failure) -> failure).join()))
          .isEqualTo(Outcome.PARTLY_APPLIED);
    }
  }

  @Test
  void tenThousandFailingCallsShareOneRefresh() {
    AtomicInteger connects = new AtomicInteger();
    EventListener counter =
        new EventListener() {
          @Override
          public void connected(Address node) {
            connects.incrementAndGet();
          }
        };
    String key = keyOn(cluster, primaries.get(0), "k");
    try (Holdfast own = builder().eventListener(counter).retry(RetryPolicy.none()).build()) {
      cut(primaries.get(0));
      long start = System.nanoTime();
      List<CompletableFuture<String>> calls =
          IntStream.range(0, 10_000).mapToObj(i -> own.primary().async().get(key)).toList();
      calls.forEach(
          call -> assertThat(call.handle((value, failure) -> failure).join()).isNotNull());

      // Each refresh makes one connection, and nothing else here can make any.
      patiently().until(() -> connects.get() > 1);
      long pauses = Duration.ofNanos(System.nanoTime() - start).toMillis() / 500;
      assertThat(connects.get() - 1L).isBetween(1L, 1 + pauses);
    }
  }

  @Test
  void readThatOutlastsTheAttemptTimeoutIsSentAgain() {
    String key = keyOn(cluster, primaries.get(0), "k");
    SocketOptions trusting = SocketOptions.defaults().withSilentDropDetection(false);
    try (Holdfast own =
        builder().socketOptions(trusting).attemptTimeout(Duration.ofMillis(500)).build()) {
      own.primary().set(key, "v");
      cluster.proxyOf(primaries.get(0)).goSilent();
      assertThat(own.primary().get(key)).isEqualTo("v");
    }
  }

  @Test
  void deadShardFillsOnlyItsOwnBounds() {
    List<String> keys = keyOnEach(cluster, "k");
    try (Holdfast own = builder().maxPendingCalls(50).timeout(LONG).build()) {
      cut(primaries.get(0));
      List<CompletableFuture<Long>> stuck =
          IntStream.range(0, 50).mapToObj(i -> own.primary().async().incr(keys.get(0))).toList();
      assertThatThrownBy(() -> own.primary().incr(keys.get(0)))
          .isInstanceOf(OverloadedException.class);
      for (int i = 1; i <= 200; i++) {
        assertThat(own.primary().incr(keys.get(1))).isEqualTo(i);
      }
      assertThat(own.primary().ping()).isEqualTo("PONG");
      assertThat(stuck).noneMatch(CompletableFuture::isDone);

      cluster.proxyOf(primaries.get(0)).heal();
      assertThat(stuck.stream().map(CompletableFuture::join)).isSorted().endsWith(50L);
    }
  }

  @Test
  void seedsAreAskedAgainWhenEveryNodeHasANewAddress() {
    try (RedisCluster next = RedisCluster.builder().primaries(1).replicasPerPrimary(0).start();
        FaultProxy seed = FaultProxy.start(primaries.get(0));
        Holdfast own =
            Clusters.throughProxies(cluster, "redis+cluster://" + seed.address()).build()) {
      own.primary().set("where", "old");
      next.primaries().get(0).call("SET", "where", "new");
      seed.retarget(next.primaries().get(0));
      cluster.nodes().forEach(ClusterTest::cut);
      assertThat(own.primary().get("where")).isEqualTo("new");
    }
  }

  @Test
  void serverThatIsNoClusterIsRefusedAtOnce() {
    try (RedisServer server = RedisServer.start()) {
      assertThatThrownBy(() -> Holdfast.connect("redis+cluster://" + server.address()))
          .hasMessageContaining("cluster support disabled");
    }
  }

  private Map<String, String> fill(int count) {
    Map<String, String> entries = new LinkedHashMap<>();
    IntStream.range(0, count).forEach(i -> entries.put("k" + i, "v" + i));
    redis.mset(entries);
    return entries;
  }

  private static void cut(RedisServer node) {
    cluster.proxyOf(node).refuseConnections();
    cluster.proxyOf(node).resetConnections();
  }

  private static Holdfast.Builder builder() {
    return Clusters.throughProxies(cluster, cluster.proxiedUri());
  }
}
