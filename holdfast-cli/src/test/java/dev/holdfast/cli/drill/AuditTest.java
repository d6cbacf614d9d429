package dev.holdfast.cli.drill;

import static dev.holdfast.cli.drill.Write.Answer.ACKNOWLEDGED;
import static dev.holdfast.cli.drill.Write.Answer.APPLIED;
import static dev.holdfast.cli.drill.Write.Answer.NOT_APPLIED;
import static dev.holdfast.cli.drill.Write.Answer.UNKNOWN;
import static dev.holdfast.cli.drill.Write.Answer.UNTOLD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AuditTest {
  @Test
  void acknowledgedWriteThatIsMissingIsLost() {
    Result result = new Doctored().write(ACKNOWLEDGED, 1).write(ACKNOWLEDGED, 0).result();

    assertThat(result.acknowledged()).isEqualTo(2);
    assertThat(result.lost()).isEqualTo(1);
    assertThat(result.lostInCrash()).isZero();
  }

  @Test
  void everyCopyBeyondTheFirstIsADuplicateWhateverTheCallerWasTold() {
    Result result = new Doctored().write(ACKNOWLEDGED, 3).write(UNKNOWN, 2).result();

    assertThat(result.duplicated()).isEqualTo(3);
  }

  @Test
  void outcomeIsWrongOnlyWhereTheDataContradictsIt() {
    Doctored run = new Doctored().write(NOT_APPLIED, 0).write(APPLIED, 1);
    run.write(UNKNOWN, 0).write(UNKNOWN, 1).write(UNTOLD, 1);
    assertThat(run.result().wrongOutcomes()).isZero();

    Result result = run.write(NOT_APPLIED, 1).write(APPLIED, 0).result();

    assertThat(result.wrongOutcomes()).isEqualTo(2);
    assertThat(result.failed()).isEqualTo(7);
    assertThat(result.failed(Outcome.UNKNOWN)).isEqualTo(2);
    assertThat(result.failedWithoutOutcome()).isEqualTo(1);
  }

  @Test
  void crashExplainsOnlyWritesThatTheDyingPrimaryCanHaveAcknowledged() {
    Result result =
        new Doctored()
            .crash()
            .write(800, 801, ACKNOWLEDGED, 0) // The replicas had it.
            .write(999, 1_002, ACKNOWLEDGED, 0)
            .write(1_001, 2_500, ACKNOWLEDGED, 0) // It began after the death.
            .write(999, 3_001, ACKNOWLEDGED, 0) // Its retry may have met the restarted primary.
            .result();

    assertThat(result.lost()).isEqualTo(4);
    assertThat(result.lostInCrash()).isEqualTo(1);
    assertThat(result.suspects()).extracting(Write::id).containsExactly(0L, 2L, 3L);
  }

  @Test
  void elementThatNobodyWroteIsAWrongValue() {
    Result result = new Doctored().stored("junk").stored("-1").stored("10000").result();

    assertThat(result.wrongValues()).isEqualTo(3);
  }

  @Test
  void pauseThatNeverEndsLastsUntilTheEndOfTheRun() {
    Result result = new Doctored().everyWriterSucceedsAt(990).write(UNKNOWN, 0).result();

    assertThat(result.longestPause()).isEqualTo(Duration.ofMillis(4_010));
    assertThat(result.recovery()).isEmpty();
  }

  @Test
  void recoveryWaitsForTheSlowestWriter() {
    Doctored run = new Doctored();
    for (int i = 1; i < Load.WRITERS; i++) {
      run.write(1_100, 1_200, ACKNOWLEDGED, 1);
    }

    assertThat(run.write(1_100, 4_500, ACKNOWLEDGED, 1).result().recovery())
        .contains(Duration.ofMillis(3_500));
  }

  @Test
  void writeThatIsThrownAwayIsNotTheFirstGoodOneAfterAPromotion() {
    Result result =
        new Doctored()
            .promotedAt(3_000)
            .write(999, 1_001, ACKNOWLEDGED, 1)
            .write(3_001, 3_002, ACKNOWLEDGED, 0)
            .write(3_001, 3_070, ACKNOWLEDGED, 1)
            .result();

    assertThat(result.afterPromotion()).contains(Duration.ofMillis(70));
  }

  @Test
  void journalGivesBackEveryWriteInOrderHoweverOftenItIsRead() {
    try (Journal journal = new Journal()) {
      for (int round = 1; round <= 2; round++) {
        for (long id = (round - 1) * 5_000L; id < round * 5_000L; id++) {
          journal.add(id, (int) (id % 8), -id, id % 2 == 0 ? ACKNOWLEDGED : UNTOLD);
        }
        List<Write> writes = new ArrayList<>();
        journal.forEach(writes::add);

        assertThat(writes.stream().mapToLong(Write::id).toArray())
            .isEqualTo(LongStream.range(0, round * 5_000L).toArray());
        assertThat(writes.get(4_099))
            .isEqualTo(new Write(4_099, 3, -4_099, writes.get(4_099).end(), UNTOLD));
      }
    }
  }
}
