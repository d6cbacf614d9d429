package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A program that changes nothing but its URI. */
class TopologiesTest {
  @Test
  void programRunsOnOneServer() {
    try (RedisServer server = RedisServer.start();
        Holdfast redis = Holdfast.connect(server.uri())) {
      program(redis.primary(), "a");
      program(redis.primary().withDelivery(Delivery.EXACTLY_ONCE), "b");
    }
  }

  @Test
  void programRunsOnSentinelBeforeAndAfterAFailover() {
    try (SentinelGroup group = SentinelGroup.start();
        Holdfast redis = Holdfast.connect(group.uri())) {
      program(strongest(redis), "a");
      assertThat(redis.replica().get("{a}n")).isEqualTo("5");
      RedisServer promoted = group.failover();
      program(redis.primary(), "b");
      assertThat(promoted.call("GET", "{b}n")).isEqualTo("5");
    }
  }

  @Test
  void programRunsOnACluster() {
    try (RedisCluster cluster = RedisCluster.start();
        Holdfast redis = Holdfast.connect(cluster.uri())) {
      program(redis.primary(), "a");
      program(strongest(redis), "b");
      assertThat(redis.primary().mget("{a}n", "none", "{b}n")).containsExactly("5", null, "5");
      assertThat(redis.replica().get("{b}n")).isEqualTo("5");
    }
  }

  private static Redis<String, String> strongest(Holdfast redis) {
    return redis
        .primary()
        .withDelivery(Delivery.EXACTLY_ONCE)
        .withDurability(Durability.allReplicas(1));
  }

  private static void program(Redis<String, String> redis, String tag) {
    String n = "{" + tag + "}n";
    String list = "{" + tag + "}list";
    assertThat(redis.get(n)).isNull();
    assertThat(redis.incr(n)).isEqualTo(1);
    assertThat(redis.call("incr", n).asLong()).isEqualTo(2);

    Batch<String, String> pipeline = redis.pipeline();
    pipeline.incr(n);
    pipeline.get(n);
    pipeline.rpush(list, "x", "y");
    assertThat(pipeline.execute()).containsExactly(3L, "3", 2L);

    Batch<String, String> transaction = redis.transaction();
    transaction.incr(n);
    transaction.lpop(list);
    assertThat(transaction.execute()).containsExactly(4L, "x");

    assertThat(redis.watch(List.of(n), commit -> commit.incr(n)).join()).isEqualTo(5);
    assertThat(redis.call("EVAL", "return redis.call('GET', KEYS[1])", 1, n).asString())
        .isEqualTo("5");
    assertThat(redis.withDelivery(Delivery.AT_MOST_ONCE).blpop(Duration.ofSeconds(1), list).value())
        .isEqualTo("y");
  }
}
