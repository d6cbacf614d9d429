package dev.holdfast.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class OptionsAndResultsTest {
  @Test
  void changingOptionsLeavesTheOriginalAlone() {
    SetOptions absent = SetOptions.defaults().nx();
    assertThat(absent.ex(Duration.ofSeconds(2)).arguments()).containsExactly("NX", "PX", "2000");
    assertThat(absent.arguments()).containsExactly("NX");
    assertThatThrownBy(() -> absent.arguments().clear())
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void optionsAreEqualWhateverTheOrderOfTheirSettings() {
    assertThat(SetOptions.defaults().nx().keepTtl())
        .isEqualTo(SetOptions.defaults().keepTtl().xx().nx())
        .hasSameHashCodeAs(SetOptions.defaults().keepTtl().nx());
    assertThat(SetOptions.defaults().nx()).isNotEqualTo(ZAddOptions.defaults().nx());
    assertThat(RestoreOptions.defaults().ex(Duration.ofSeconds(1)))
        .isNotEqualTo(RestoreOptions.defaults());
  }

  @Test
  void changingTheCountKeepsTheOtherSettings() {
    assertThat(XPendingOptions.ofCount(1).idle(Duration.ofSeconds(1)).count(20).arguments())
        .containsExactly("IDLE", "1000", "-", "+", "20");
  }

  @Test
  void migrateOptionsDoNotShowTheirPassword() {
    MigrateOptions options =
        MigrateOptions.of("127.0.0.1", 1, 0, Duration.ofSeconds(1)).auth("user", "hunter2");
    assertThat(options.toString()).contains("127.0.0.1").doesNotContain("hunter2");
  }

  @Test
  void resultsCompareBytesByContent() {
    assertThat(new ScoredValue<>(new byte[] {1}, 2))
        .isEqualTo(new ScoredValue<>(new byte[] {1}, 2))
        .hasSameHashCodeAs(new ScoredValue<>(new byte[] {1}, 2))
        .isNotEqualTo(new ScoredValue<>(new byte[] {2}, 2))
        .hasToString("ScoredValue[[1], 2.0]");
  }

  @Test
  void rangeShowsWhichBoundsItIncludes() {
    assertThat(Range.closedOpen(1, 2)).hasToString("[1, 2)").isNotEqualTo(Range.closed(1, 2));
    assertThatNullPointerException().isThrownBy(() -> Range.closed(1, null));
  }
}
