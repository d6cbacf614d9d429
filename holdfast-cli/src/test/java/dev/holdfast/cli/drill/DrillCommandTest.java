package dev.holdfast.cli.drill;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.cli.Main;
import dev.holdfast.cli.Terminal;
import java.io.ByteArrayOutputStream;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The timing targets are left to real drills: a machine that runs tests may miss them. */
class DrillCommandTest {
  private record Run(int exit, String out, String err) {
    static Run of(String arguments) {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      ByteArrayOutputStream err = new ByteArrayOutputStream();
      Terminal terminal = new Terminal(out, err, Map.of(), false);
      int exit = Main.execute(terminal, ("drill " + arguments).split(" ", -1));
      return new Run(exit, out.toString(UTF_8), err.toString(UTF_8));
    }

    JsonObject json() {
      return JsonParser.parseString(out).getAsJsonObject();
    }

    long figure(int setting, String name) {
      assertThat(json().has("faults")).as(err).isTrue();
      JsonObject fault = json().getAsJsonArray("faults").get(0).getAsJsonObject();
      return fault.getAsJsonArray("results").get(setting).getAsJsonObject().get(name).getAsLong();
    }
  }

  @Test
  void laggingReplicasLoseWritesWithoutDurabilityAndNoneWithIt() {
    Run run = Run.of("--fault lag --timeout 60s --json");

    assertThat(run.figure(0, "lost")).isPositive().isEqualTo(run.figure(0, "lostInCrash"));
    assertThat(run.figure(1, "acknowledged")).isPositive();
    assertThat(run.figure(1, "lost")).isZero();
    assertThat(run.figure(1, "duplicated")).isZero();
  }

  @Test
  void brokenPromiseIsNamedAndGivesExitCodeOne() {
    // No failover is over within this timeout.
    Run run = Run.of("--fault freeze --delivery exactly-once --durability all:1 --timeout 500ms");

    assertThat(run.exit()).as(run.err()).isEqualTo(ExitCode.FAILED);
    assertThat(run.out())
        .contains("SIGSTOP", "+promoted-slave", "longest pause", "BROKEN: no call fails")
        .contains("✓ no durable write is lost")
        .doesNotContain("\033");
    assertThat(run.out().lines()).allMatch(line -> line.length() <= 100);
  }

  @Test
  void queueLosesNoMessageAndLeavesNoneInFlight() {
    Run run = Run.of("--fault queue --messages 2000");

    assertThat(run.exit()).as(run.out() + run.err()).isEqualTo(ExitCode.OK);
    assertThat(run.out())
        .contains("kill -9 listener 3", "SENTINEL FAILOVER", "✓ queue: nothing is left")
        .containsPattern("queue +listener +2,000 +0 ");
  }

  @Test
  void clusterSoakAuditsItsWritesAndAdmitsThatItWasTooShortToJudgeLeaks() {
    Run run = Run.of("--topology cluster --soak 1ms --seed 5 --json");

    assertThat(run.exit()).as(run.out() + run.err()).isEqualTo(ExitCode.OK);
    assertThat(run.figure(1, "acknowledged")).isPositive();
    assertThat(run.json().get("soak").toString()).contains("reshard", "heapBytes");
    assertThat(run.err()).contains("Leaks were not judged");
  }

  @ParameterizedTest
  @CsvSource({
    "--fault flood, flood",
    "--topology cluster --fault queue, has no fault 'queue'",
    "--seed 1, needs --soak",
    "--soak 1m --fault kill, draws its own faults",
    "--soak 0, longer than 0",
    "--runs 0, from 1 to 1000",
    "--messages 5, at least 1000",
    "--durability replicas:3, more replicas"
  })
  void wrongCommandLineIsRefusedInOneLine(String arguments, String reason) {
    Run run = Run.of(arguments);

    assertThat(run.exit()).isEqualTo(ExitCode.USAGE);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains(reason).hasLineCount(1);
  }
}
