package dev.holdfast.cli.doctor;

import static dev.holdfast.cli.doctor.Diagnosis.awaitFinding;
import static dev.holdfast.cli.doctor.Diagnosis.sound;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StandaloneDoctorTest {
  private RedisServer primary;
  private RedisServer replica;

  @BeforeEach
  void start() {
    primary = sound(RedisServer.builder()).start();
    replica = sound(RedisServer.builder()).replicaOf(primary).start();
    Cli.eventually(() -> assertThat(primary.info("replication").get("slave0")).contains("online"));
  }

  @AfterEach
  void stop() {
    replica.close();
    primary.close();
  }

  @Test
  void soundPairPassesAndIsDrawnAsATree() {
    Diagnosis diagnosis = Diagnosis.of(primary.uri());
    Cli text = Cli.run("doctor", "--timeout=30s", primary.uri());

    assertThat(diagnosis.ids()).containsExactly("no-automatic-failover");
    assertThat(diagnosis.skipped()).isEmpty();
    assertThat(diagnosis.exitCode()).isZero();
    assertThat(Diagnosis.of(primary.uri(), "--fail-on=note").exitCode()).isEqualTo(ExitCode.FAILED);
    assertThat(text.out())
        .containsPattern("└─ primary +" + primary.address() + " +[\\d.]+ ms\n")
        .containsPattern("   └─ replica +" + replica.address() + " +[\\d.]+ ms  lag \\d+ B")
        .doesNotContain("\033");
  }

  @Test
  void missingMinReplicasIsFoundOnEveryNode() {
    primary.call("CONFIG", "SET", "min-replicas-to-write", 0);
    replica.call("CONFIG", "SET", "min-replicas-to-write", 0);

    Diagnosis diagnosis = Diagnosis.of(primary.uri());

    diagnosis.finding("warning", "no-min-replicas", primary, replica);
    assertThat(diagnosis.exitCode()).isEqualTo(ExitCode.FAILED);
    assertThat(Diagnosis.of(primary.uri(), "--fail-on=critical").exitCode()).isZero();
  }

  @Test
  void primaryThatSavesNothingOrOnlySnapshotsIsFound() {
    primary.call("CONFIG", "SET", "appendonly", "no");
    assertThat(Diagnosis.of(primary.uri()).finding("critical", "no-persistence", primary).problem())
        .contains("its replicas copy that");

    primary.call("CONFIG", "SET", "save", "3600 1");
    Diagnosis.of(primary.uri()).finding("warning", "snapshots-only", primary);
  }

  @Test
  void failingDiskIsFound() throws IOException {
    Path folder = Path.of(((List<?>) primary.call("CONFIG", "GET", "dir")).get(1).toString());
    Files.deleteIfExists(folder.resolve("dump.rdb"));
    Files.createDirectory(folder.resolve("dump.rdb"));
    primary.call("BGSAVE", "SCHEDULE");

    awaitFinding(primary.uri(), "critical", "persistence-failing", primary);
  }

  @Test
  void evictionPolicyCountsOnlyUnderAMemoryLimit() {
    primary.call("CONFIG", "SET", "maxmemory-policy", "allkeys-lru");
    replica.call("CONFIG", "SET", "maxmemory-policy", "volatile-ttl");
    assertThat(Diagnosis.of(primary.uri()).report().passed()).contains("eviction");

    primary.call("CONFIG", "SET", "maxmemory", "1gb");
    replica.call("CONFIG", "SET", "maxmemory", "1gb");
    Diagnosis diagnosis = Diagnosis.of(primary.uri());
    diagnosis.finding("critical", "evicts-any-key", primary);
    diagnosis.finding("warning", "evicts-ledgers", replica);
  }

  @Test
  void replicaWithPriorityZeroCannotBePromoted() {
    replica.call("CONFIG", "SET", "replica-priority", 0);

    Diagnosis diagnosis = Diagnosis.of(primary.uri());

    assertThat(diagnosis.finding("critical", "no-promotable-replica", primary).problem())
        .contains(replica.address() + " is set never to be promoted");
  }

  @Test
  void primaryThatLostItsReplicaRefusesWrites() {
    replica.kill();

    awaitFinding(primary.uri(), "critical", "writes-refused", primary);
    Diagnosis.of(primary.uri()).finding("critical", "no-promotable-replica", primary);
  }

  @Test
  void uriOfAReplicaLeadsToItsPrimary() {
    Diagnosis diagnosis = Diagnosis.of(replica.uri());

    assertThat(diagnosis.finding("warning", "uri-names-a-replica", replica).fix())
        .contains(primary.address());
    assertThat(diagnosis.report().servers()).hasSize(2);
  }

  @Test
  void replicaThatAnnouncesAClosedPortIsFound() {
    try (FaultProxy closed = FaultProxy.start(replica)) {
      closed.refuseConnections();
      replica.call("CONFIG", "SET", "replica-announce-port", closed.port());
      replica.call("CLIENT", "KILL", "TYPE", "master");

      Cli.eventually(
          () ->
              assertThat(Diagnosis.of(primary.uri()).report().findings())
                  .filteredOn(finding -> finding.id().equals("announced-address-unreachable"))
                  .map(JsonReport.Finding::servers)
                  .containsExactly(List.of(closed.address())));
      assertThat(Diagnosis.of(primary.uri()).skipped()).contains("persistence", "eviction");
    }
  }

  @Test
  void replicaThatFallsSilentLags() {
    try (FaultProxy network = FaultProxy.start(primary)) {
      replica.call("REPLICAOF", network.host(), network.port());
      Cli.eventually(
          () -> assertThat(replica.info("replication")).containsEntry("master_link_status", "up"));
      network.goSilent();

      awaitFinding(primary.uri(), "warning", "replica-lags", replica);
    }
  }

  @Test
  void replicaWithAnotherPasswordIsFound() {
    replica.call("CONFIG", "SET", "requirepass", "forgotten");

    Diagnosis.of(primary.uri()).finding("critical", "access-refused", replica);
  }

  @Test
  void serverAtOrNearMaxclientsIsFound() {
    try (var admin = replica.connect();
        var second = replica.connect();
        var third = replica.connect()) {
      second.call("PING");
      third.call("PING");
      admin.call("CONFIG", "SET", "maxclients", 5);
      awaitFinding(primary.uri(), "warning", "maxclients-near", replica);

      admin.call("CONFIG", "SET", "maxclients", 1);
      Diagnosis.of(replica.uri()).finding("critical", "maxclients-reached", replica);
    }
  }

  @Test
  void serverThatDoesNotAnswerIsOneLineAndNoReport() {
    primary.freeze();

    Cli cli = Cli.run(Map.of(), false, "doctor", "--timeout=200ms", primary.uri());

    assertThat(cli.exitCode()).isEqualTo(ExitCode.ERROR);
    assertThat(cli.out()).isEmpty();
    assertThat(cli.err()).hasLineCount(1).contains("Nothing could be checked", "200 ms");
  }
}
