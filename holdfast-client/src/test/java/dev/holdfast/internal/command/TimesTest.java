package dev.holdfast.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.junit.jupiter.api.Test;

class TimesTest {
  @Test
  void positiveTimeNeverBecomesZero() {
    assertThat(Times.millis(Duration.ofNanos(1))).isEqualTo(1);
    assertThat(Times.blockMillis(Duration.ofNanos(1_000_001))).isEqualTo(2);
    assertThat(Times.millis(Instant.ofEpochSecond(1, 1))).isEqualTo(1001);
  }

  @Test
  void negativeTimeNeverBecomesPositive() {
    assertThat(Times.millis(Duration.ofNanos(-1))).isZero();
    assertThat(Times.millis(Duration.ofMillis(-1500))).isEqualTo(-1500);
  }

  @Test
  void blockOfCenturiesIsForEver() {
    assertThat(Times.blockMillis(ChronoUnit.FOREVER.getDuration())).isZero();
  }

  @Test
  void timeThatCannotBeSentIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> Times.blockMillis(Duration.ofNanos(-1)));
    assertThatIllegalArgumentException().isThrownBy(() -> Times.positiveMillis(Duration.ZERO));
    assertThatIllegalArgumentException().isThrownBy(() -> Times.millis(Instant.MAX));
  }
}
