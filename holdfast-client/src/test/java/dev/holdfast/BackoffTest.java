package dev.holdfast;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class BackoffTest {
  private static final Duration BASE = ofSeconds(1);
  private static final Duration CAP = ofSeconds(10);

  private final Random random = new Random(1);

  static List<BiFunction<Duration, Duration, Backoff>> growing() {
    return List.of(
        Backoff::exponential,
        Backoff::fullJitter,
        Backoff::equalJitter,
        Backoff::decorrelatedJitter,
        Backoff::exponentialWithJitter);
  }

  @Test
  void exponentialDoublesFromTheBaseToTheCap() {
    Backoff backoff = Backoff.exponential(BASE, CAP);
    assertThat(
            IntStream.rangeClosed(1, 6).mapToObj(n -> backoff.delay(n, ZERO, random).toSeconds()))
        .containsExactly(1L, 2L, 4L, 8L, 10L, 10L);
    assertThat(RetryPolicy.of(backoff, 25).longestTotalBackoff()).isEqualTo(ofSeconds(225));
  }

  static Stream<Arguments> ranges() {
    return Stream.of(
        arguments(Backoff.none(), 3, 0, 0),
        arguments(Backoff.constant(BASE), 70, 1, 1),
        arguments(Backoff.fullJitter(BASE, CAP), 3, 0, 4),
        arguments(Backoff.fullJitter(BASE, CAP), 100, 0, 10),
        arguments(Backoff.equalJitter(BASE, CAP), 3, 2, 4),
        arguments(Backoff.equalJitter(BASE, CAP), 100, 5, 10),
        arguments(Backoff.decorrelatedJitter(BASE, CAP), 3, 1, 6),
        arguments(Backoff.exponentialWithJitter(BASE, CAP), 3, 0, 4),
        arguments(Backoff.exponentialWithJitter(BASE, CAP), 100, 10, 10));
  }

  @ParameterizedTest
  @MethodSource("ranges")
  void waitsFillTheirRange(Backoff backoff, int failures, long least, long most) {
    var millis =
        IntStream.range(0, 2000)
            .mapToLong(i -> backoff.delay(failures, ofSeconds(2), random).toMillis())
            .summaryStatistics();
    assertThat(millis.getMin()).isBetween(least * 1000, least * 1000 + 100);
    assertThat(millis.getMax()).isBetween(most * 1000 - 100, most * 1000);
  }

  @ParameterizedTest
  @MethodSource("growing")
  void noCountAndNoCapOverflows(BiFunction<Duration, Duration, Backoff> strategy) {
    Duration forever = ChronoUnit.FOREVER.getDuration();
    for (Duration base : List.of(Duration.ofNanos(1), BASE, forever)) {
      Backoff backoff = strategy.apply(base, forever);
      for (int failures : new int[] {1, 33, 34, 35, 63, 64, 65, 1100, Integer.MAX_VALUE}) {
        assertThat(backoff.delay(failures, forever, random)).isBetween(ZERO, backoff.cap());
      }
      assertThat(RetryPolicy.of(backoff, Integer.MAX_VALUE).longestTotalBackoff())
          .isEqualTo(Duration.ofDays(36_500));
    }
  }

  @ParameterizedTest
  @MethodSource("growing")
  void noRunWaitsLongerThanTheLongestTotal(BiFunction<Duration, Duration, Backoff> strategy) {
    Backoff backoff = strategy.apply(BASE, CAP);
    for (int run = 0; run < 500; run++) {
      Duration delay = ZERO;
      Duration total = ZERO;
      for (int failures = 1; failures <= 6; failures++) {
        delay = backoff.delay(failures, delay, random);
        total = total.plus(delay);
        assertThat(total)
            .isLessThanOrEqualTo(RetryPolicy.of(backoff, failures).longestTotalBackoff());
      }
    }
  }

  @ParameterizedTest
  @MethodSource("growing")
  void baseAboveTheCapOrOfZeroIsRefused(BiFunction<Duration, Duration, Backoff> strategy) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> strategy.apply(CAP, BASE))
        .withMessageContaining("The base comes first");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> strategy.apply(ZERO, CAP))
        .withMessageContaining("more than zero");
  }
}
