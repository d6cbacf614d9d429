package dev.holdfast.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RedisClusterTest {
  @RegisterExtension
  static final RedisExtension redis =
      new RedisExtension().with(RedisCluster.builder().password("secret").proxies());

  private static RedisCluster cluster;

  @BeforeAll
  static void share(RedisCluster started) {
    cluster = started;
    assertThat(cluster.primaries()).hasSize(3).allMatch(p -> cluster.replicasOf(p).size() == 1);
  }

  @Test
  void urisNameEveryNodeOrItsProxy() {
    RedisServer first = cluster.nodes().get(0);
    assertThat(cluster.uri()).startsWith("redis+cluster://:secret@" + first.address() + ",");
    assertThat(cluster.proxiedUri()).contains(cluster.addressMap().values());
    assertThat(cluster.addressMap()).hasSize(6);
  }

  @Test
  void slotsAreThoseThatTheServerComputes() {
    for (String key : List.of("", "user:1", "{a}b", "{}a", "a{b", "}a{b}", "{{a}}", "ключ")) {
      assertThat(cluster.nodes().get(0).call("CLUSTER", "KEYSLOT", key))
          .as(key)
          .isEqualTo((long) RedisCluster.slotOf(key));
    }
  }

  @Test
  void slotMovesInSteps() {
    RedisServer source = cluster.primaryOf("m");
    RedisServer target = otherPrimary(cluster, source);
    source.call("MSET", "{m}1", "a", "{m}2", "b", new byte[] {'{', 'm', '}', -1}, "c");

    SlotMigration migration = cluster.beginMigration(RedisCluster.slotOf("m"), target);
    migration.moveKeys("{m}1");
    assertThatThrownBy(() -> source.call("GET", "{m}1")).hasMessageStartingWith("ASK");
    assertThat(source.call("GET", "{m}2")).isEqualTo("b");
    assertThat(migration.moveSomeKeys(1)).isEqualTo(1);
    migration.finish();

    assertThatThrownBy(() -> source.call("GET", "{m}2")).hasMessageStartingWith("MOVED");
    assertThat(target.call("CLUSTER", "COUNTKEYSINSLOT", RedisCluster.slotOf("m"))).isEqualTo(3L);
  }

  @Test
  void slotCanGoBackAndForthWithoutAPause() {
    cluster.primaryOf("r").call("SET", "r", "v");
    for (int i = 0; i < 20; i++) {
      RedisServer target = otherPrimary(cluster, cluster.primaryOf("r"));
      cluster.migrateSlot(RedisCluster.slotOf("r"), target);
      assertThat(target.call("GET", "r")).isEqualTo("v");
    }
    cluster.awaitSettled();
  }

  @Test
  void slotCannotGoToItsOwnerOrToAReplica() {
    RedisServer owner = cluster.primaryOf(0);
    for (RedisServer target : List.of(owner, cluster.replicasOf(owner).get(0))) {
      assertThatThrownBy(() -> cluster.migrateSlot(0, target))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  @Test
  void killedPrimaryIsReplacedAndCanBePromotedAgain() {
    RedisServer old = cluster.primaryOf("k");
    old.call("SET", "k", "v");
    cluster.awaitReplicasCaughtUp();

    old.kill();
    RedisServer promoted = cluster.awaitPrimaryChange(RedisCluster.slotOf("k"), old);
    assertThat(promoted.call("GET", "k")).isEqualTo("v");

    old.restartEmpty();
    cluster.awaitSettled();
    assertThat(cluster.replicasOf(promoted)).containsExactly(old);

    cluster.failover(old);
    assertThat(cluster.primaryOf("k")).isEqualTo(old);
    assertThat(old.call("GET", "k")).isEqualTo("v");
  }

  @Test
  void slotMovesOverTls() {
    assumeTrue(RedisBinary.get().supportsTls());
    try (RedisCluster secure =
        RedisCluster.builder().primaries(2).replicasPerPrimary(0).tls().start()) {
      RedisServer target = otherPrimary(secure, secure.primaryOf("k"));
      secure.primaryOf("k").call("SET", "k", "v");
      secure.migrateSlot(RedisCluster.slotOf("k"), target);
      assertThat(target.call("GET", "k")).isEqualTo("v");
    }
  }

  private static RedisServer otherPrimary(RedisCluster cluster, RedisServer primary) {
    return cluster.primaries().stream().filter(p -> !p.equals(primary)).findFirst().orElseThrow();
  }
}
