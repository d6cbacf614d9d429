package dev.holdfast.internal.event;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThrottleTest {
  private final AtomicLong now = new AtomicLong();
  private final Throttle<String> throttle = new Throttle<>(now::get);

  @Test
  void pausesBetweenLinesGrowFourfold() {
    assertThat(LongStream.range(0, 100).filter(minute -> faultAt(MINUTES.toSeconds(minute)) > 0))
        .containsExactly(0L, 1L, 5L, 21L, 85L);
    assertThat(throttle.admit("other")).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"true, 30, 0", "true, 60, 2", "true, 61, 1", "false, 61, 2"})
  void troubleIsNewOnlyAfterARecoveryAndACalm(boolean recovered, long second, long expected) {
    faultAt(0);
    if (recovered) {
      throttle.recovered("node");
    }
    assertThat(faultAt(second)).isEqualTo(expected);
  }

  @Test
  void recoveryIsToldOnceForEachLine() {
    assertThat(throttle.recovered("node")).isFalse();
    faultAt(0);
    assertThat(throttle.recovered("node")).isTrue();
    faultAt(1);
    assertThat(throttle.recovered("node")).isFalse();
  }

  private long faultAt(long second) {
    now.set(SECONDS.toNanos(second));
    return throttle.admit("node");
  }
}
