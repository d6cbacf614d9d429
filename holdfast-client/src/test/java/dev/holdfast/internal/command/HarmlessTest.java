package dev.holdfast.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HarmlessTest {
  @Test
  void subcommandDecidesInAnyLetterCase() {
    assertThat(Harmless.contains(Command.untyped("PING"))).isTrue();
    assertThat(Harmless.contains(Command.untyped("CONFIG").arg("get"))).isTrue();
    assertThat(Harmless.contains(Command.untyped("CONFIG").arg("SET"))).isFalse();
    assertThat(Harmless.contains(Command.untyped("CONFIG"))).isFalse();
    assertThat(Harmless.contains(Command.untyped("PUBLISH").arg("GET"))).isFalse();
  }
}
