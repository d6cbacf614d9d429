package dev.holdfast.cli.drill;

import static dev.holdfast.cli.drill.Write.Answer.ACKNOWLEDGED;
import static dev.holdfast.cli.drill.Write.Answer.NOT_APPLIED;
import static dev.holdfast.cli.drill.Write.Answer.UNKNOWN;
import static dev.holdfast.cli.drill.Write.Answer.UNTOLD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class VerdictTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Setting DEFAULT = Setting.standard(TIMEOUT);
  private static final Setting STRONGEST = Setting.strongest(TIMEOUT);

  @Test
  void lossInACrashIsAllowedUnlessEveryReplicaWasWaitedFor() {
    Doctored run = new Doctored().crash().write(950, 951, ACKNOWLEDGED, 0);

    assertThat(broken(DEFAULT, run)).isEmpty();
    assertThat(broken(waitingFor(1), run)).isEmpty();
    assertThat(broken(waitingFor(2), run)).singleElement().asString().contains("durable");
    assertThat(broken(STRONGEST, run)).singleElement().asString().contains("durable");
  }

  @Test
  void lossOnAReplacedPrimaryIsNeverAllowed() {
    assertThat(broken(DEFAULT, new Doctored().crash().write(ACKNOWLEDGED, 0)))
        .containsExactly(
            "no write is lost to a primary that was being replaced: 1 in kill, default");
  }

  @Test
  void duplicateIsAllowedOnlyToThoseWhoAskedForIt() {
    Doctored run = new Doctored().write(ACKNOWLEDGED, 2);

    assertThat(broken(DEFAULT, run)).singleElement().asString().contains("twice");
    assertThat(broken(STRONGEST, run)).singleElement().asString().contains("twice");
    assertThat(broken(new Setting("", Delivery.AT_LEAST_ONCE, Durability.NONE, TIMEOUT), run))
        .isEmpty();
  }

  @Test
  void strongestSettingMayFailNeitherAWriteNorARead() {
    for (Doctored run : List.of(new Doctored().write(UNKNOWN, 1), new Doctored().reads(1, 0))) {
      assertThat(broken(DEFAULT, run)).isEmpty();
      assertThat(broken(STRONGEST, run)).singleElement().asString().contains("no call fails");
    }
  }

  @Test
  void wrongOutcomeMissingOutcomeWrongReplyAndNoRecoveryEachBreakAPromise() {
    assertThat(broken(DEFAULT, new Doctored().write(NOT_APPLIED, 1))).hasSize(1);
    assertThat(broken(DEFAULT, new Doctored().write(UNTOLD, 0))).hasSize(1);
    assertThat(broken(DEFAULT, new Doctored().reads(0, 1))).hasSize(1);
    assertThat(broken(DEFAULT, new Doctored().stuck())).hasSize(1);
  }

  @Test
  void timeAfterAPromotionIsJudgedByItsMedian() {
    assertThat(broken(DEFAULT, kill(5), kill(900), kill(49))).isEmpty();
    assertThat(broken(DEFAULT, kill(5), kill(900), kill(50)))
        .singleElement()
        .asString()
        .endsWith("5 ms, 900 ms, 50 ms; median 50 ms");
  }

  @Test
  void silentDropMustBeOverInTwoSeconds() {
    Trial quick = new Doctored().everyWriterSucceedsAt(3_000).trial(Fault.SILENT_DROP);
    Trial slow = new Doctored().everyWriterSucceedsAt(3_001).trial(Fault.SILENT_DROP);

    assertThat(broken(DEFAULT, quick)).isEmpty();
    assertThat(broken(DEFAULT, quick, slow)).singleElement().asString().contains("silent drop");
  }

  private static Trial kill(long millis) {
    return new Doctored().promotedAt(3_000).everyWriterSucceedsAt(3_000 + millis).trial(Fault.KILL);
  }

  private static Setting waitingFor(int replicas) {
    return new Setting("", Delivery.AT_MOST_ONCE, Durability.replicas(replicas), TIMEOUT);
  }

  private static List<String> broken(Setting setting, Doctored run) {
    return broken(setting, run.trial(Fault.KILL));
  }

  private static List<String> broken(Setting setting, Trial... trials) {
    return Verdict.of(Topology.SENTINEL, List.of(setting), List.of(trials)).stream()
        .filter(check -> !check.met())
        .map(check -> check.claim() + ": " + check.measured())
        .toList();
  }
}
