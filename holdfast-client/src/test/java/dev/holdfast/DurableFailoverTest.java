package dev.holdfast;

import static dev.holdfast.WriteRig.PATIENCE;
import static dev.holdfast.WriteRig.eventually;
import static dev.holdfast.WriteRig.inThread;
import static dev.holdfast.WriteRig.inThreads;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The strongest setting, under Sentinel. */
class DurableFailoverTest {
  private SentinelGroup group;
  private Holdfast client;
  private Redis<String, String> redis;

  @BeforeEach
  void start() {
    group = SentinelGroup.start();
    client =
        Holdfast.builder(group.uri())
            .timeout(PATIENCE)
            .delivery(Delivery.EXACTLY_ONCE)
            .durability(Durability.allReplicas(1))
            .build();
    redis = client.primary();
  }

  @AfterEach
  void stop() {
    client.close();
    group.close();
  }

  @Test
  void writesGoOnWithOneOfTwoReplicasDead() {
    List<RedisServer> replicas = group.replicas();
    assertThat(redis.incr("n")).isEqualTo(1);
    assertThat(replicas).allMatch(replica -> "1".equals(replica.call("GET", "n")));
    replicas.get(0).kill();
    assertThat(redis.incr("n")).isEqualTo(2);
    assertThat(replicas.get(1).call("GET", "n")).isEqualTo("2");
  }

  @Test
  void writeThatNoReplicaGotCarriesOnAtTheNewPrimary() {
    RedisServer old = group.primary();
    redis.incr("n");
    old.cutOffReplicas();
    CompletableFuture<Long> write = redis.async().incr("n");
    eventually(() -> "2".equals(old.call("GET", "n")));
    assertThat(write).isNotDone();
    old.kill();
    assertThat(write.join()).isEqualTo(2);
    assertThat(group.awaitPrimaryChange(old).call("GET", "n")).isEqualTo("2");
  }

  @Test
  void callersGetEachNumberOnceWhileTheReplicasReattachAfterAFailover() {
    Queue<Long> got = new ConcurrentLinkedQueue<>();
    AtomicBoolean running = new AtomicBoolean(true);
    Runnable caller =
        () -> {
          while (running.get()) {
            got.add(redis.incr("n"));
          }
        };
    CompletableFuture<Void> callers = inThread(() -> inThreads(4, caller));
    RedisServer promoted;
    try {
      eventually(() -> got.size() > 20);
      promoted = group.failover();
      int atSwitch = got.size();
      eventually(() -> got.size() > atSwitch + 20 || callers.isDone());
    } finally {
      running.set(false);
    }
    callers.join();
    assertThat(got.stream().sorted().toList())
        .isEqualTo(LongStream.rangeClosed(1, got.size()).boxed().toList());
    assertThat(promoted.call("GET", "n")).isEqualTo(Integer.toString(got.size()));
  }
}
