package dev.holdfast.cli.doctor;

import static dev.holdfast.cli.doctor.Diagnosis.awaitFinding;
import static dev.holdfast.cli.doctor.Diagnosis.sound;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class SentinelDoctorTest {
  private static final String SERVICE = "mymaster";

  @Test
  void soundGroupPassesAndIsFoundFromOneSentinel() {
    try (SentinelGroup group = group(3)) {
      RedisServer seed = group.sentinels().get(0);
      String uri = "redis+sentinel://" + seed.address() + "/" + SERVICE;
      Cli.eventually(() -> assertThat(Diagnosis.of(uri).ids()).isEmpty());
      Diagnosis diagnosis = Diagnosis.of(uri);

      assertThat(diagnosis.exitCode()).isZero();
      assertThat(diagnosis.report().servers())
          .map(JsonReport.Node::role)
          .containsExactly("sentinel", "sentinel", "sentinel", "primary", "replica");

      Cli wrongScheme = Cli.run("doctor", "--timeout=30s", "redis://" + seed.address());
      assertThat(wrongScheme.exitCode()).isEqualTo(ExitCode.USAGE);
      assertThat(wrongScheme.err()).contains("redis+sentinel://");

      Diagnosis wrongName = Diagnosis.of(uri + "x");
      wrongName.finding("critical", "service-unknown", seed);
      assertThat(wrongName.report().passed()).isEmpty();
    }
  }

  @Test
  void eachSentinelThatDiesTakesTheQuorumCloser() {
    try (SentinelGroup group = group(3)) {
      RedisServer[] sentinels = group.sentinels().toArray(RedisServer[]::new);
      sentinels[2].kill();
      awaitFinding(group.uri(), "warning", "quorum-without-margin", sentinels[0], sentinels[1]);
      Diagnosis.of(group.uri()).finding("warning", "server-down", sentinels[2]);

      sentinels[1].kill();
      awaitFinding(group.uri(), "critical", "quorum-unreachable", sentinels[0]);
    }
  }

  @Test
  void sentinelsThatDisagreeAreFound() {
    try (SentinelGroup group = group(2);
        RedisServer other = RedisServer.start()) {
      RedisServer stray = group.sentinels().get(1);
      stray.call("SENTINEL", "SET", SERVICE, "quorum", 5);
      Diagnosis diagnosis = Diagnosis.of(group.uri());
      diagnosis.finding("warning", "too-few-sentinels");
      diagnosis.finding("warning", "sentinel-settings-differ");
      awaitFinding(group.uri(), "critical", "quorum-unreachable", stray);

      stray.call("SENTINEL", "REMOVE", SERVICE);
      Diagnosis.of(group.uri()).finding("warning", "service-unknown", stray);

      stray.call("SENTINEL", "MONITOR", SERVICE, other.host(), other.port(), 2);
      assertThat(Diagnosis.of(group.uri()).finding("critical", "sentinels-disagree").problem())
          .contains(stray.address() + " says " + other.address());
    }
  }

  @Test
  void brokenReplicaLinkLeavesNothingToPromote() {
    try (SentinelGroup group = group(1)) {
      RedisServer replica = group.replicas().get(0);
      replica.cutOffFromPrimary();

      Diagnosis diagnosis = Diagnosis.of(group.uri());

      diagnosis.finding("critical", "replica-link-down", replica);
      diagnosis.finding("critical", "no-promotable-replica", group.primary());
    }
  }

  @Test
  void nodesInTheWrongRolesAreFound() {
    try (SentinelGroup group = group(1)) {
      RedisServer primary = group.primary();
      RedisServer replica = group.replicas().get(0);
      disarm(group);
      try (RedisServer other = RedisServer.start()) {
        replica.call("REPLICAOF", other.host(), other.port());
        awaitFinding(group.uri(), "critical", "replica-follows-another", replica);
      }

      replica.call("REPLICAOF", "NO", "ONE");
      primary.call("REPLICAOF", replica.host(), replica.port());
      Diagnosis diagnosis = Diagnosis.of(group.uri());
      diagnosis.finding("critical", "second-primary", replica);
      diagnosis.finding("critical", "primary-is-a-replica", primary);

      primary.kill();
      awaitFinding(group.uri(), "critical", "server-down", primary);
    }
  }

  @Test
  void failoverThatIsUnderWayIsFound() {
    try (SentinelGroup group = group(1)) {
      disarm(group);
      RedisServer leader = group.beginFailover();

      Diagnosis.of(group.uri()).finding("warning", "failover-in-progress", leader);
    }
  }

  @Test
  void sentinelThatWithholdsItsEventsIsFound() {
    try (SentinelGroup group = group(1)) {
      RedisServer sentinel = group.sentinels().get(0);
      sentinel.call("ACL", "SETUSER", "default", "resetchannels");

      assertThat(
              Diagnosis.of(group.uri()).finding("critical", "acl-lacks-commands", sentinel).fix())
          .isEqualTo("ACL SETUSER default allchannels");
    }
  }

  /** Keeps the sentinel from changing any node's role, so that a fault stays. */
  private static void disarm(SentinelGroup group) {
    group
        .sentinels()
        .get(0)
        .call("SENTINEL", "SET", SERVICE, "rename-command", "SLAVEOF", "NOTHING");
  }

  private static SentinelGroup group(int sentinels) {
    Duration patient = Duration.ofMinutes(5);
    SentinelGroup.Builder builder = sound(SentinelGroup.builder()).replicas(1).sentinels(sentinels);
    return builder.downAfter(patient).failoverTimeout(patient).start();
  }
}
