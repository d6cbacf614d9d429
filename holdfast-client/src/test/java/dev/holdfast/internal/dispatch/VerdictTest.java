package dev.holdfast.internal.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Delivery;
import dev.holdfast.Outcome;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
  @ParameterizedTest
  @CsvSource({
    // stage, write, delivery, retryable, failures, retries, verdict
    "UNSENT, true, AT_MOST_ONCE, true, 1, -1, RETRY",
    "REFUSED, true, AT_MOST_ONCE, true, 1, -1, RETRY",
    "LOST, true, AT_MOST_ONCE, true, 1, -1, FAIL",
    "LOST, false, AT_MOST_ONCE, true, 1, -1, RETRY",
    "LOST, true, AT_LEAST_ONCE, true, 1, -1, RETRY",
    "LOST, true, EXACTLY_ONCE, true, 1, -1, RETRY",
    "LOST, true, EXACTLY_ONCE, false, 1, -1, FAIL",
    "REFUSED, false, AT_LEAST_ONCE, false, 1, -1, FAIL",
    "UNSENT, false, AT_MOST_ONCE, true, 1, 0, FAIL",
    "UNSENT, false, AT_MOST_ONCE, true, 3, 3, RETRY",
    "UNSENT, false, AT_MOST_ONCE, true, 4, 3, FAIL",
    "UNSENT, false, AT_MOST_ONCE, true, 2147483647, -1, RETRY"
  })
  void attemptIsRepeatedOnlyIfThatIsSafeAndWanted(
      Verdict.Stage stage,
      boolean write,
      Delivery delivery,
      boolean retryable,
      int failures,
      int retries,
      Verdict expected) {
    assertThat(Verdict.of(stage, write, delivery, retryable, failures, retries))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "true, false, false, NOT_APPLIED",
    "true, true, false, UNKNOWN",
    "true, false, true, UNKNOWN",
    "false, true, true, NOT_APPLIED"
  })
  void onlyAWriteThatMayHaveRunIsUnknown(
      boolean write, boolean inFlight, boolean earlierDoubt, Outcome expected) {
    assertThat(Verdict.outcome(write, inFlight, earlierDoubt)).isEqualTo(expected);
  }
}
