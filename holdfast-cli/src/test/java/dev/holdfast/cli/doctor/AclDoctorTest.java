package dev.holdfast.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.Listener;
import dev.holdfast.cli.Cli;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.testkit.RedisServer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AclDoctorTest {
  private static RedisServer server;

  @BeforeAll
  static void start() {
    server = RedisServer.start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  /** Without the right to ACL, or before Redis 7, the commands are queued and discarded. */
  @ParameterizedTest
  @ValueSource(strings = {"+acl", "-acl"})
  void missingRulesAreNamedAndNoWriteIsRun(String acl) {
    String uri = user("~app:* &* +@all -wait -zadd -blmove " + acl);
    server.call("CONFIG", "RESETSTAT");

    JsonReport.Finding finding = Diagnosis.of(uri).finding("warning", "acl-lacks-commands", server);

    assertThat(finding.problem()).contains("Durability, EXACTLY_ONCE, Listener");
    assertThat(finding.fix()).isEqualTo("ACL SETUSER app +wait +zadd +blmove ~holdfast:ledger:*");
    assertThat(server.info("commandstats").entrySet())
        .filteredOn(command -> !command.getValue().startsWith("calls=0"))
        .map(command -> command.getKey().replaceAll("cmdstat_|\\|.*", ""))
        .isSubsetOf("hello", "auth", "ping", "info", "config", "acl", "multi", "exec", "discard");
  }

  @Test
  void userWithNothingButTheDoctorsFixesCanUseEveryFeature() {
    String uri = user("~jobs* -@all +multi");
    String fix = Diagnosis.of(uri).finding("warning", "acl-lacks-commands", server).fix();
    server.call((Object[]) fix.split(" "));

    assertThat(Diagnosis.of(uri).ids()).doesNotContain("acl-lacks-commands");
    try (Holdfast redis = Holdfast.builder(uri).durability(Durability.allReplicas(0)).build();
        Listener<String> jobs = Listener.on(redis.primary(), "jobs").maxAttempts(1).build()) {
      redis.primary().withDelivery(Delivery.EXACTLY_ONCE).lpush("jobs", "fails", "works");
      jobs.start(job -> assertThat(job).isEqualTo("works"));
      Cli.eventually(
          () ->
              assertThat(jobs.counts()).hasToString("0 waiting (0 retrying), 0 in flight, 1 dead"));
      jobs.close();
      assertThat(jobs.requeueDead()).isEqualTo(1);
    }
  }

  @Test
  void checksThatTheUserMayNotRunAreSkippedAndNotPassed() {
    Diagnosis diagnosis = Diagnosis.of(user("~* &* +@all -@dangerous"));

    assertThat(diagnosis.skipped())
        .contains(
            "replication", "promotion", "min-replicas", "persistence", "eviction", "maxclients");
    assertThat(diagnosis.report().passed()).isEmpty();
    assertThat(diagnosis.report().verdict()).startsWith("Cannot tell");
    assertThat(diagnosis.exitCode()).isEqualTo(ExitCode.ERROR);
  }

  @Test
  void aclIsSkippedWhereThereIsNoWayToAskWithoutWriting() {
    Diagnosis diagnosis = Diagnosis.of(user("~* &* +@all -acl -multi"));

    assertThat(diagnosis.skipped()).containsExactly("acl");
    assertThat(diagnosis.finding("warning", "acl-lacks-commands", server).fix())
        .endsWith("app +multi");
  }

  @Test
  void anotherUsersAclIsCheckedWhereTheServerCanTell() {
    user("~* &* +@all -wait -zadd");

    Diagnosis diagnosis = Diagnosis.of(server.uri(), "--app-user=app");

    if (server.binary().isAtLeast(7, 0)) {
      assertThat(diagnosis.finding("warning", "acl-lacks-commands", server).fix())
          .endsWith("app +wait +zadd");
    } else {
      assertThat(diagnosis.skipped()).containsExactly("acl");
    }
    assertThat(Diagnosis.of(server.uri(), "--app-user=nobody").skipped()).containsExactly("acl");
  }

  private static String user(String rules) {
    List<String> start = List.of("ACL", "SETUSER", "app", "reset", "on", ">secret");
    server.call(Stream.concat(start.stream(), Stream.of(rules.split(" "))).toArray());
    return "redis://app:secret@" + server.address();
  }
}
