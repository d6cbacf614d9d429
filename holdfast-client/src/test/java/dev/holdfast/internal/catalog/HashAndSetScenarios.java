package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.holdfast.Codec;
import dev.holdfast.command.KeyValue;
import dev.holdfast.command.ScanOptions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Hashes and sets. */
interface HashAndSetScenarios extends Scenarios {
  @Test
  default void fieldsAreStoredReadAndDeleted() {
    assertThat(redis().hgetall("k")).isEmpty();
    assertThat(redis().hset("k", "a", "0")).isTrue();
    assertThat(redis().hset("k", "a", "1")).isFalse();
    assertThat(redis().hset("k", Map.of("b", "22"))).isEqualTo(1);
    redis().hmset("k", Map.of("c", "3"));
    assertThat(redis().hsetnx("k", "c", "no")).isFalse();
    assertThat(redis().hgetall("k"))
        .containsExactly(entry("a", "1"), entry("b", "22"), entry("c", "3"));
    assertThat(redis().hget("k", "a")).isEqualTo("1");
    assertThat(redis().hget("k", "none")).isNull();
    assertThat(redis().hmget("k", "c", "none")).containsExactly("3", null);
    assertThat(redis().hkeys("k")).containsExactly("a", "b", "c");
    assertThat(redis().hvals("k")).containsExactly("1", "22", "3");
    assertThat(redis().hstrlen("k", "b")).isEqualTo(2);
    assertThat(redis().hdel("k", "a", "none")).isEqualTo(1);
    assertThat(redis().hexists("k", "a")).isFalse();
    assertThat(redis().hlen("k")).isEqualTo(2);
  }

  @Test
  default void fieldsCount() {
    assertThat(redis().hincrby("k", "n", Long.MAX_VALUE)).isEqualTo(Long.MAX_VALUE);
    assertThat(redis().hincrbyfloat("k", "f", -0.25)).isEqualTo(-0.25);
  }

  @Test
  default void fieldsArePickedAtRandom() {
    assertThat(redis().hrandfield("k")).isNull();
    redis().hset("k", "f", "v");
    assertThat(redis().hrandfield("k")).isEqualTo("f");
    assertThat(redis().hrandfield("k", 2)).containsExactly("f");
    assertThat(redis().hrandfieldWithValues("k", -2))
        .isEqualTo(List.of(new KeyValue<>("f", "v"), new KeyValue<>("f", "v")));
  }

  @Test
  default void largeHashesAndSetsAreScannedInPages() {
    Map<String, String> fields = new HashMap<>();
    IntStream.range(0, 600).forEach(i -> fields.put("f" + i, "v" + i));
    redis().hset("hash", fields);
    redis().saddAll("set", fields.keySet());
    Map<String, String> seen = new HashMap<>();
    redis().hscan("hash").forEach(field -> seen.put(field.key(), field.value()));
    assertThat(seen).isEqualTo(fields);
    assertThat(redis().sscan("set")).hasSameElementsAs(fields.keySet());
    ScanOptions one = ScanOptions.defaults().match("f599").count(100);
    assertThat(redis().hscan("hash", one)).containsOnly(new KeyValue<>("f599", "v599"));
    assertThat(redis().sscan("set", one)).containsOnly("f599");
    assertThat(redis().sscan("none")).isEmpty();
  }

  @Test
  default void membersAreAddedFoundAndRemoved() {
    assertThat(redis().sadd("k", "a", "b", "c", "a")).isEqualTo(3);
    assertThat(redis().srem("k", "c", "none")).isEqualTo(1);
    assertThat(redis().smembers("k")).containsExactlyInAnyOrder("a", "b");
    assertThat(redis().sismember("k", "a")).isTrue();
    assertThat(redis().smismember("k", "none", "b")).containsExactly(false, true);
    assertThat(redis().smove("k", "other", "a")).isTrue();
    assertThat(redis().scard("k")).isEqualTo(1);
    assertThat(redis().srandmember("k")).isEqualTo("b");
    assertThat(redis().srandmember("k", -2)).containsExactly("b", "b");
    assertThat(redis().spop("k")).isEqualTo("b");
    assertThat(redis().spop("k")).isNull();
    assertThat(redis().spop("other", 2)).containsExactly("a");
    assertThat(redis().spop("other", 2)).isEmpty();
  }

  @Test
  default void setsAreCombined() {
    redis().sadd("x", "a", "b");
    redis().sadd("y", "b", "c");
    assertThat(redis().sinter("x", "y")).containsExactly("b");
    assertThat(redis().sunion("x", "y")).containsExactlyInAnyOrder("a", "b", "c");
    assertThat(redis().sdiff("x", "y")).containsExactly("a");
    assertThat(redis().sinterstore("out", "x", "y")).isEqualTo(1);
    assertThat(redis().sunionstore("out", "x", "y")).isEqualTo(3);
    assertThat(redis().sdiffstore("out", "y", "x")).isEqualTo(1);
    assertThat(redis().smembers("out")).containsExactly("c");
  }

  @Test
  default void intersectionOfSetsIsCounted() {
    needsRedis7();
    redis().sadd("x", "a", "b", "c");
    redis().sadd("y", "a", "b");
    assertThat(redis().sintercard(0, "x", "y")).isEqualTo(2);
    assertThat(redis().sintercard(1, "x", "y")).isEqualTo(1);
  }

  @Test
  default void binaryFieldsAndMembersAreLookedUpByContent() {
    var binary = redis(Codec.BYTES, Codec.BYTES);
    byte[] hash = {0, -1};
    byte[] set = {0, -2};
    binary.hset(hash, new byte[] {-1}, new byte[] {13, 10});
    binary.sadd(set, new byte[] {-3}, new byte[] {-4});
    assertThat(binary.hgetall(hash).get(new byte[] {-1})).containsExactly(13, 10);
    assertThat(binary.smembers(set).contains(new byte[] {-3})).isTrue();
    assertThat(binary.smembers(set).contains(new byte[] {-5})).isFalse();
    assertThat(binary.hscan(hash))
        .containsExactly(new KeyValue<>(new byte[] {-1}, new byte[] {13, 10}));
  }
}
