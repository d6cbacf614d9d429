package dev.holdfast;

import static dev.holdfast.Queues.awaitDrained;
import static dev.holdfast.Queues.key;
import static dev.holdfast.Queues.numbers;
import static dev.holdfast.Queues.push;
import static dev.holdfast.Queues.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SlotMigration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A listener in a cluster, also while its slot moves. */
class ListenerClusterTest {
  private static RedisCluster cluster;
  private static Holdfast client;
  private static Redis<String, String> redis;

  private final List<String> seen = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void start() {
    cluster = RedisCluster.builder().replicasPerPrimary(0).nodeTimeout(ofSeconds(15)).start();
    client = Holdfast.connect(cluster.uri());
    redis = client.primary();
  }

  @AfterAll
  static void stop() {
    client.close();
    cluster.close();
  }

  @Test
  void listOfAnyNameHasItsKeysInItsSlotAndSharesNone() {
    List<String> names = List.of("a", "{a}", "a}b", "a{b", "{}a", "a{}{b}", "}{", "x{a}y", "", "é");
    for (String name : names) {
      push(redis, name, List.of("bad " + name, "good"));
      Listener<String> listener = Listener.on(redis, name).maxAttempts(1).build();
      assertThatThrownBy(() -> listener.poll(Integer::parseInt))
          .isInstanceOf(NumberFormatException.class);
      assertThat(listener.poll()).contains("good");
      assertThat(listener.deadLetters(9)).containsExactly(("bad " + name).getBytes(UTF_8));
    }
  }

  @Test
  void leftoversInAnotherSlotComeFirst() {
    push(redis, "old|processing", List.of("1", "2", "2"));
    redis.lpush("old", "3");
    try (Listener<String> listener = Listener.on(redis, "old").build()) {
      listener.start(seen::add);
      until(() -> seen.size() == 4);
    }
    assertThat(seen).containsExactly("1", "2", "2", "3");
    assertThat(redis.llen("old|processing")).isZero();
  }

  @Test
  void migrationKeepsLeasesAndNeitherLosesNorRepeatsAMessage() {
    String list = "moving";
    push(redis, list, numbers(0, 300));
    Semaphore gate = new Semaphore(100);
    try (Listener<String> listener = Listener.on(redis, list).concurrency(3).build()) {
      listener.start(
          message -> {
            gate.acquire();
            seen.add(message);
          });
      until(() -> seen.size() == 100);
      SlotMigration migration = migrate(list);
      gate.release(1000);
      String leases = key(list, ":leases");
      do {
        Reply before = redis.call("ZRANGE", leases, 0, 0, "WITHSCORES");
        until(() -> !redis.call("ZRANGE", leases, 0, 0, "WITHSCORES").equals(before));
      } while (migration.moveSomeKeys(2) > 0);
      migration.finish();
      awaitDrained(listener);
      redis.lpush(list, "300");
      awaitDrained(listener);
    }
    assertThat(seen).containsExactlyInAnyOrderElementsOf(numbers(0, 301));
  }

  @Test
  void scriptThatEmptiesItsKeysInAMigrationRunsToItsEnd() {
    String list = "emptied";
    Semaphore gate = new Semaphore(0);
    Listener.Handler<String> handler =
        message -> {
          seen.add(message);
          gate.acquire();
        };
    redis.lpush(list, "first");
    try (Listener<String> listener = Listener.on(redis, list).concurrency(2).build()) {
      listener.start(handler);
      until(() -> seen.size() == 1);
      redis.lpush(list, "second");
      until(() -> seen.size() == 2);
      // With every key there, the source still runs the script, which then takes the last messages.
      redis.lpush(list, "last");
      redis.lpush(key(list, ":dead"), "dead");
      redis.call("ZADD", key(list, ":retries"), "+inf", "1-0001/1/0 some day");
      SlotMigration migration = migrate(list);
      gate.release();
      until(() -> seen.size() == 3);
      gate.release(100);
      migration.finish();
      until(() -> listener.counts().inFlight() == 0);
    }
    assertThat(seen).containsExactly("first", "second", "last");
  }

  private static SlotMigration migrate(String list) {
    RedisServer source = cluster.primaryOf(list);
    RedisServer target =
        cluster.primaries().stream().filter(node -> !node.equals(source)).findFirst().orElseThrow();
    return cluster.beginMigration(RedisCluster.slotOf(list), target);
  }
}
