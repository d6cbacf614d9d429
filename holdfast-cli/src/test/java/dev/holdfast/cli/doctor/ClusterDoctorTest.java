package dev.holdfast.cli.doctor;

import static dev.holdfast.cli.doctor.Diagnosis.awaitFinding;
import static dev.holdfast.cli.doctor.Diagnosis.sound;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ClusterDoctorTest {
  @Test
  void soundClusterPassesUntilAShardCannotFailOver() {
    try (RedisCluster cluster =
        sound(RedisCluster.builder()).nodeTimeout(Duration.ofSeconds(10)).start()) {
      Cli.eventually(() -> assertThat(Diagnosis.of(cluster.uri()).ids()).isEmpty());
      Diagnosis diagnosis = Diagnosis.of(cluster.uri());
      assertThat(diagnosis.exitCode()).isZero();
      assertThat(diagnosis.report().servers())
          .map(JsonReport.Node::role)
          .containsExactly("primary", "replica", "primary", "replica", "primary", "replica");
      assertThat(Cli.run("run", cluster.uri(), "INCR", "routed").out()).isEqualTo("1\n");

      RedisServer primary = cluster.primaryOf(0);
      cluster
          .replicasOf(primary)
          .get(0)
          .call("CONFIG", "SET", "cluster-replica-no-failover", "yes");
      awaitFinding(cluster.uri(), "critical", "no-promotable-replica", primary);
    }
  }

  @Test
  void lonePrimaryHasNoVotersAndALostSlotStopsIt() {
    try (RedisCluster cluster = RedisCluster.builder().primaries(1).replicasPerPrimary(0).start()) {
      RedisServer node = cluster.primaryOf(0);
      Diagnosis.of(cluster.uri()).finding("critical", "quorum-unreachable");

      node.call("CONFIG", "SET", "cluster-require-full-coverage", "yes");
      node.call("CLUSTER", "DELSLOTS", 7);
      assertThat(Diagnosis.of(cluster.uri()).finding("critical", "slots-not-served").problem())
          .contains("1 of 16384");
      awaitFinding(cluster.uri(), "critical", "cluster-down", node);

      node.call("ACL", "SETUSER", "default", "-cluster");
      Diagnosis blind = Diagnosis.of(cluster.uri());
      blind.finding("critical", "acl-lacks-commands", node);
      assertThat(blind.report().passed()).isEmpty();
    }
  }
}
