package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.holdfast.command.ConsumerInfo;
import dev.holdfast.command.PendingEntry;
import dev.holdfast.command.XPendingOptions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplyTest extends OneServer {
  private static final byte[] BINARY = {'a', (byte) 0xFF};
  private static final String REPLACED = "a" + (char) 0xFFFD;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5",
        "-5",
        "0",
        "100",
        "0.25",
        "12345678.5",
        "9007199254740992",
        "1e+20",
        "inf",
        "-inf"
      })
  void scoreIsSpelledAlikeOverBothProtocols(String score) {
    redis.call("ZADD", "z", score, "m");
    try (Holdfast old = speaking(false)) {
      assertThat(redis.call("ZSCORE", "z", "m"))
          .isInstanceOf(Reply.Real.class)
          .extracting(Reply::asString)
          .isEqualTo(old.primary().call("ZSCORE", "z", "m").asString())
          .isEqualTo(score);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "nan",
        "-0",
        "0.1",
        "0.0001",
        "1.5e-07",
        "10000000000000000",
        "1e+17",
        "-2.5e+300"
      })
  void doubleIsSpelledAsItWasRead(String text) {
    assertThat(new Reply.Real(new Reply.Status(text).asDouble()).asString()).isEqualTo(text);
  }

  @Test
  void onlyAWholeDoubleWithinRangeIsALong() {
    assertThat(new Reply.Real(5).asLong()).isEqualTo(5);
    assertThat(new Reply.Real(-0x1p63).asLong()).isEqualTo(Long.MIN_VALUE);
    for (double value : List.of(0.5, 0x1p63, Double.NaN, Double.NEGATIVE_INFINITY)) {
      assertThatIllegalStateException().isThrownBy(new Reply.Real(value)::asLong);
    }
  }

  @Test
  void booleanReadsAsTheIntegerThatResp2Sends() {
    assertThat(new Reply.Bool(true).asString()).isEqualTo("1");
    assertThat(new Reply.Bool(false).asString()).isEqualTo("0");
    assertThat(new Reply.Bool(true).asDouble()).isEqualTo(1);
  }

  @Test
  void bytesThatAreNotUtf8AreRefusedAndNeverAltered() {
    redis.call("HSET", "h", BINARY, BINARY, new byte[] {'a', (byte) 0xFE}, REPLACED);
    Reply value = redis.call("HGET", "h", BINARY);

    assertThatIllegalStateException()
        .isThrownBy(value::asString)
        .withMessageContaining("asBytes()");
    assertThatIllegalStateException().isThrownBy(value::asLong).withMessageContaining("integer");
    assertThatIllegalStateException()
        .isThrownBy(redis.call("HGETALL", "h")::asMap)
        .withMessageContaining("asList()");
    assertThat(value.asBytes()).isEqualTo(BINARY);
    assertThat(value).hasToString("Bulk[" + REPLACED + "]");
    assertThat(redis.call("HVALS", "h").asList().get(1).asString()).isEqualTo(REPLACED);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void binaryNameFromAnotherClientDoesNotFailAListing(boolean resp3) {
    redis.xadd("s", Map.of("f", "v"));
    redis.xgroupCreate("s", "g", "0");
    redis.call("XREADGROUP", "GROUP", "g", BINARY, "STREAMS", "s", ">");
    try (Holdfast own = speaking(resp3)) {
      Redis<String, String> view = own.primary();
      assertThat(view.xpending("s", "g").consumers()).containsOnlyKeys(REPLACED);
      assertThat(view.xpending("s", "g", XPendingOptions.ofCount(1)))
          .extracting(PendingEntry::consumer)
          .containsExactly(REPLACED);
      assertThat(view.xinfoConsumers("s", "g"))
          .extracting(ConsumerInfo::name)
          .containsExactly(REPLACED);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void binaryTextInInfoDoesNotFailIt(boolean resp3) {
    // The server counts errors by their first word.
    redis.eval("return {redis.error_reply(ARGV[1] .. ' odd')}", List.of(), BINARY);
    try (Holdfast own = speaking(resp3)) {
      assertThat(own.primary().info("errorstats")).containsKey("errorstat_" + REPLACED);
    }
  }

  @Test
  void builderAsksForResp3ThoughTheUriDoesNot() {
    try (Holdfast own = Holdfast.builder(server.uri() + "?protocol=2").resp3(true).build()) {
      assertThat(own.primary().call("HGETALL", "h")).isInstanceOf(Reply.Pairs.class);
    }
  }

  private Holdfast speaking(boolean resp3) {
    return Holdfast.builder(server.uri()).resp3(resp3).build();
  }
}
