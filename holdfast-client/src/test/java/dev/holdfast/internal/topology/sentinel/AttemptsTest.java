package dev.holdfast.internal.topology.sentinel;

import static dev.holdfast.internal.topology.sentinel.Views.A;
import static dev.holdfast.internal.topology.sentinel.Views.B;
import static dev.holdfast.internal.topology.sentinel.Views.callingDown;
import static dev.holdfast.internal.topology.sentinel.Views.naming;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AttemptsTest {
  private final Attempts<String> attempts = new Attempts<>(100, 300);

  @ParameterizedTest
  @CsvSource({
    // led at 50, the others call the primary down, now, live
    "false, false, 99, true",
    "false, false, 100, false",
    "true, false, 349, true",
    "true, false, 350, false",
    "false, true, 100000, true"
  })
  void attemptLapsesUnlessItIsLedOrTheOthersAgree(
      boolean led, boolean othersAgree, long now, boolean live) {
    attempts.note("s1", A, false, 0);
    attempts.note("s1", A, led, 50);
    Map<String, View> views =
        Map.of("s1", callingDown(A, A), "s2", othersAgree ? callingDown(A, A) : naming(A, 0));
    assertThat(attempts.isLive(A, views, now)).isEqualTo(live);
    assertThat(attempts.isLive(B, views, now)).isFalse();
  }

  @Test
  void sentinelsOwnFlagsDoNotKeepItsAttemptAlive() {
    attempts.note("s1", A, false, 0);
    assertThat(attempts.isLive(A, Map.of("s1", callingDown(A, A)), 100)).isFalse();
  }

  @Test
  void newAttemptCountsThoughTheLastOneHasLapsed() {
    attempts.begin("s1", A, 0);
    attempts.begin("s1", A, 500);
    assertThat(attempts.isLive(A, Map.of(), 599)).isTrue();
  }

  @Test
  void abortEndsOnlyTheAttemptOfItsOwnSentinel() {
    attempts.note("s1", A, false, 0);
    attempts.note("s2", A, false, 0);
    attempts.end("s1");
    assertThat(attempts.isLive(A, Map.of(), 1)).isTrue();
    attempts.end("s2");
    assertThat(attempts.isLive(A, Map.of(), 1)).isFalse();
  }
}
