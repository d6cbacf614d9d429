package dev.holdfast;

import static dev.holdfast.Outcome.NOT_APPLIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RetryPolicyTest {
  private static final RetryPolicy DEFAULTS = RetryPolicy.defaults();
  private static final RetryPolicy TWICE = RetryPolicy.of(Backoff.none(), 2);

  private final HoldfastException down = new ConnectionException("down", NOT_APPLIED, null);
  private final HoldfastException full = new OverloadedException("full", NOT_APPLIED, null);
  private int runs;

  @Test
  void defaultsRetryConnectionFaultsWithNoLimit() {
    assertThat(DEFAULTS.retries()).isEqualTo(-1);
    assertThat(DEFAULTS.longestTotalBackoff()).isZero();
    assertThat(DEFAULTS.backoff())
        .isEqualTo(Backoff.equalJitter(Duration.ofMillis(8), Duration.ofMillis(512)));
    assertThat(DEFAULTS.shouldRetry(down)).isTrue();
    assertThat(DEFAULTS.shouldRetry(new NoPrimaryException("", NOT_APPLIED, null))).isTrue();
    assertThat(DEFAULTS.shouldRetry(new CallTimeoutException("", NOT_APPLIED, null))).isTrue();
    assertThat(DEFAULTS.shouldRetry(new AuthenticationException("", NOT_APPLIED, null))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "LOADING,true",
    "READONLY,true",
    "MASTERDOWN,true",
    "BUSY,true",
    "NOREPLICAS,true",
    "TRYAGAIN,true",
    "CLUSTERDOWN,true",
    "UNBLOCKED,true",
    "OOM,false",
    "MISCONF,false",
    "BUSYGROUP,false",
    "ERR,false"
  })
  void defaultsRetryOnlyRefusalsThatPass(String code, boolean retried) {
    assertThat(DEFAULTS.shouldRetry(refusal(code))).isEqualTo(retried);
  }

  @Test
  void errorsCanBeReplacedAddedToOrNarrowed() {
    var errors = List.of(down, full, refusal("BUSY"), refusal("OOM"));

    assertThat(errors.stream().map(DEFAULTS.retryOn(OverloadedException.class)::shouldRetry))
        .containsExactly(false, true, false, false);
    assertThat(errors.stream().map(DEFAULTS.alsoRetryOn(OverloadedException.class)::shouldRetry))
        .containsExactly(true, true, true, false);
    assertThat(errors.stream().map(DEFAULTS.alsoRetryOnCodes("oom")::shouldRetry))
        .containsExactly(true, false, true, true);
    assertThat(errors.stream().map(DEFAULTS.onlyIf(e -> !e.equals(down))::shouldRetry))
        .containsExactly(false, false, true, false);
  }

  @Test
  void unknownOutcomesCannotBeListed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DEFAULTS.retryOn(OutcomeUnknownException.class))
        .withMessageContaining("Delivery");
  }

  @Test
  void lastErrorIsThrownAndTheHandlerCountsEveryFailure() {
    List<Integer> counts = new ArrayList<>();
    RetryPolicy policy = TWICE.onFailure((error, count) -> counts.add(count));

    assertThatThrownBy(() -> policy.run(() -> fail(down))).isSameAs(down);
    assertThat(runs).isEqualTo(3);
    assertThat(counts).containsExactly(1, 2, 3);
  }

  @Test
  void noneMakesOneAttempt() {
    assertThatThrownBy(() -> RetryPolicy.none().run(() -> fail(down))).isSameAs(down);
    assertThat(runs).isOne();
  }

  @Test
  void operationThatJoinsAFutureIsRetriedUntilItSucceeds() {
    int result =
        TWICE
            .withRetries(-7)
            .call(() -> ++runs < 50 ? CompletableFuture.<Integer>failedFuture(down).join() : runs);
    assertThat(result).isEqualTo(50);
  }

  static List<RuntimeException> unsafe() {
    return List.of(
        new OutcomeUnknownException("lost", new ConnectionException("", NOT_APPLIED, null)),
        new ConnectionException("", Outcome.UNKNOWN, null),
        new CodecException("", Outcome.APPLIED, null),
        new ServerErrorException("", Outcome.PARTLY_APPLIED, "READONLY"),
        new IllegalStateException());
  }

  @ParameterizedTest
  @MethodSource("unsafe")
  void operationThatMayHaveWrittenIsNeverRepeated(RuntimeException failure) {
    RetryPolicy everything = TWICE.retryOn(HoldfastException.class);
    assertThatThrownBy(() -> everything.run(() -> fail(failure))).isSameAs(failure);
    assertThat(runs).isOne();
  }

  @ParameterizedTest
  @CsvSource({"PT0S", "PT1H"})
  void interruptEndsTheRetriesAndKeepsTheFlag(Duration delay) {
    RetryPolicy endless =
        RetryPolicy.of(Backoff.constant(delay), -1)
            .onFailure((error, count) -> Thread.currentThread().interrupt());

    assertThatThrownBy(() -> endless.run(() -> fail(down)))
        .isInstanceOf(CallInterruptedException.class)
        .hasCause(down);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(runs).isOne();
  }

  private void fail(RuntimeException failure) {
    runs++;
    throw failure;
  }

  private static HoldfastException refusal(String code) {
    return new ServerErrorException(code, NOT_APPLIED, code);
  }
}
