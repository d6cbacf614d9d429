package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.command.BitFieldOptions;
import dev.holdfast.command.BitOperation;
import dev.holdfast.command.BitOverflow;
import dev.holdfast.command.BitUnit;
import dev.holdfast.command.LcsMatch;
import dev.holdfast.command.SetOptions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Strings, bits and HyperLogLogs. */
interface StringScenarios extends Scenarios {
  @Test
  default void valuesComeBackAsTheyWereStored() {
    assertThat(redis().get("k")).isNull();
    redis().set("k", "grüße \r\n 🌍");
    assertThat(redis().get("k")).isEqualTo("grüße \r\n 🌍");
    redis().set("", "");
    assertThat(redis().get("")).isEmpty();
    assertThat(redis().getset("k", "b")).isEqualTo("grüße \r\n 🌍");
    assertThat(redis().setGet("k", "c")).isEqualTo("b");
    assertThat(redis().setGet("k", "d", SetOptions.defaults().xx().ex(HOUR))).isEqualTo("c");
    assertExpiresIn("k", HOUR);
    assertThat(redis().getdel("k")).isEqualTo("d");
    assertThat(redis().getdel("k")).isNull();
    assertThat(redis().setGet("k", "e")).isNull();
  }

  @Test
  default void conditionalSetsSayWhetherTheyStored() {
    assertThat(redis().set("k", "a", SetOptions.defaults().xx())).isFalse();
    assertThat(redis().set("k", "b", SetOptions.defaults().nx().exAt(FAR))).isTrue();
    assertThat(redis().set("k", "c", SetOptions.defaults().nx())).isFalse();
    assertThat(redis().set("k", "d", SetOptions.defaults().nx().xx().ex(HOUR).keepTtl())).isTrue();
    assertExpiresAt("k", FAR);
    assertThat(redis().setnx("k", "e")).isFalse();
    assertThat(redis().setnx("new", "f")).isTrue();
    assertThat(redis().mget("k", "new")).containsExactly("d", "f");
  }

  @Test
  default void stringsExpireWhenAsked() {
    redis().setex("whole", HOUR, "v");
    redis().setex("fraction", HOUR.plusMillis(1), "v");
    redis().psetex("millis", HOUR, "v");
    List.of("whole", "fraction", "millis").forEach(key -> assertExpiresIn(key, HOUR));
    assertThat(redis().getex("whole", Duration.ofDays(1))).isEqualTo("v");
    assertExpiresIn("whole", Duration.ofDays(1));
    assertThat(redis().getex("whole", FAR)).isEqualTo("v");
    assertExpiresAt("whole", FAR);
    assertThat(redis().getexPersist("whole")).isEqualTo("v");
    assertThat(server().call("TTL", "whole")).isEqualTo(-1L);
  }

  @Test
  default void severalStringsAreStoredAndReadAtOnce() {
    redis().mset(Map.of("a", "1", "b", "2"));
    assertThat(redis().msetnx(Map.of("b", "3", "c", "3"))).isFalse();
    assertThat(redis().msetnx(Map.of("d", "4"))).isTrue();
    assertThat(redis().mget("a", "b", "c", "d")).containsExactly("1", "2", null, "4");
    List<String> many = IntStream.range(0, 40).mapToObj(i -> i == 39 ? "a" : "none" + i).toList();
    assertThat(redis().mgetAll(many)).hasSize(40).endsWith("1");
  }

  @Test
  default void countersKeepAll64Bits() {
    assertThat(redis().incr("n")).isEqualTo(1);
    assertThat(redis().incrby("n", Long.MAX_VALUE - 2)).isEqualTo(Long.MAX_VALUE - 1);
    assertThat(redis().incr("n")).isEqualTo(Long.MAX_VALUE);
    assertServerError("ERR", () -> redis().incr("n"));
    assertThat(redis().decr("n")).isEqualTo(Long.MAX_VALUE - 1);
    assertThat(redis().decrby("m", Long.MAX_VALUE)).isEqualTo(-Long.MAX_VALUE);
    assertThat(redis().incrbyfloat("f", 1.5)).isEqualTo(1.5);
    assertThat(redis().incrbyfloat("f", 1e17)).isEqualTo(1e17);
  }

  @Test
  default void partsOfAStringAreReadAndWritten() {
    assertThat(redis().append("k", "hold")).isEqualTo(4);
    assertThat(redis().setrange("k", 4, "fast")).isEqualTo(8);
    assertThat(redis().strlen("k")).isEqualTo(8);
    assertThat(redis().getrange("k", 2, -3)).isEqualTo("ldfa");
    assertThat(redis().getrange("none", 0, -1)).isEmpty();
    assertServerError("WRONGTYPE", () -> redis().lpush("k", "v"));
  }

  @Test
  default void commonSubsequencesAreFound() {
    needsRedis7();
    redis().mset(Map.of("a", "xxholdfast", "b", "holy-fast"));
    assertThat(redis().lcs("a", "b")).isEqualTo("holfast");
    assertThat(redis().lcsLen("a", "b")).isEqualTo(7);
    assertThat(redis().lcsIdx("a", "b", 0))
        .containsExactly(new LcsMatch(6, 5, 4), new LcsMatch(2, 0, 3));
    assertThat(redis().lcsIdx("a", "b", 4)).containsExactly(new LcsMatch(6, 5, 4));
  }

  @Test
  default void bitsAreSetCountedAndFound() {
    assertThat(redis().setbit("k", 1, true)).isFalse();
    assertThat(redis().setbit("k", 17, true)).isFalse();
    assertThat(redis().setbit("k", 17, true)).isTrue();
    assertThat(redis().getbit("k", 1)).isTrue();
    assertThat(redis().getbit("k", 2)).isFalse();
    assertThat(redis().bitcount("k")).isEqualTo(2);
    assertThat(redis().bitcount("k", 1, -1)).isEqualTo(1);
    assertThat(redis().bitpos("k", true)).isEqualTo(1);
    assertThat(redis().bitpos("k", false)).isEqualTo(0);
    assertThat(redis().bitpos("k", true, 1)).isEqualTo(17);
    assertThat(redis().bitpos("k", true, 1, 1)).isEqualTo(-1);
    redis().setbit("other", 1, true);
    assertThat(redis().bitop(BitOperation.XOR, "out", "k", "other")).isEqualTo(3);
    assertThat(redis().bitpos("out", true)).isEqualTo(17);
  }

  @Test
  default void rangesOfBitsCanBeGivenInBits() {
    needsRedis7();
    redis().setbit("k", 3, true);
    redis().setbit("k", 5, true);
    assertThat(redis().bitcount("k", 4, 7, BitUnit.BIT)).isEqualTo(1);
    assertThat(redis().bitpos("k", true, 4, 7, BitUnit.BIT)).isEqualTo(5);
  }

  @Test
  default void bitFieldsRunTheirStepsInOrder() {
    BitFieldOptions steps = BitFieldOptions.defaults();
    assertThat(
            redis()
                .bitfield(
                    "k",
                    steps
                        .set("u8", 0, 250)
                        .incrby("u8", 0, 10)
                        .overflow(BitOverflow.FAIL)
                        .incrby("u8", 0, 255)
                        .overflow(BitOverflow.SAT)
                        .incrby("u8", 0, 255)))
        .containsExactly(0L, 4L, null, 255L);
    assertThat(redis().bitfieldRo("k", steps.get("i8", 0).get("u4", 4))).containsExactly(-1L, 15L);
  }

  @Test
  default void hyperLogLogsEstimateDistinctValues() {
    assertThat(redis().pfadd("a", "x", "y")).isTrue();
    assertThat(redis().pfadd("a", "x")).isFalse();
    redis().pfadd("b", "y", "z");
    assertThat(redis().pfcount("a", "b")).isEqualTo(3);
    redis().pfmerge("both", "a", "b");
    assertThat(redis().pfcount("both")).isEqualTo(3);
  }

  @Test
  default void widestBitFieldsKeepAll64Bits() {
    BitFieldOptions steps = BitFieldOptions.defaults().set("i64", 0, Long.MAX_VALUE).get("i64", 0);
    assertThat(redis().bitfield("k", steps)).containsExactly(0L, Long.MAX_VALUE);
  }
}
