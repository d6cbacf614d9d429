package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.command.CopyOptions;
import dev.holdfast.command.ExpireCondition;
import dev.holdfast.command.Expiry;
import dev.holdfast.command.MigrateOptions;
import dev.holdfast.command.RestoreOptions;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.command.SortOptions;
import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Keys of any type, and their expiry. */
interface KeyScenarios extends Scenarios {
  @Test
  default void keysAreCountedAndDeleted() {
    redis().mset(Map.of("a", "1", "b", "2", "c", "3"));
    assertThat(redis().exists("a")).isTrue();
    assertThat(redis().exists("none")).isFalse();
    assertThat(redis().exists("a", "a", "none")).isEqualTo(2);
    assertThat(redis().touch("a", "b", "none")).isEqualTo(2);
    assertThat(redis().type("a")).isEqualTo("string");
    assertThat(redis().keys("[ab]")).containsExactlyInAnyOrder("a", "b");
    assertThat(redis().del("a", "none")).isEqualTo(1);
    assertThat(redis().unlink("b", "c")).isEqualTo(2);
    assertThat(redis().type("a")).isEqualTo("none");
  }

  @Test
  default void randomKeyIsNullOnlyInAnEmptyDatabase() {
    assertThat(redis().randomkey()).isNull();
    server().call("SET", "only", "v");
    assertThat(redis().randomkey()).isEqualTo("only");
  }

  @Test
  default void expiryTellsAMissingKeyFromOneThatStays() {
    assertThat(redis().ttl("k")).isEqualTo(new Expiry<>(false, null));
    assertThat(redis().expire("k", HOUR)).isFalse();
    redis().set("k", "v");
    assertThat(redis().pttl("k")).isEqualTo(new Expiry<>(true, null));
    assertThat(redis().expire("k", HOUR)).isTrue();
    assertThat(redis().ttl("k").time()).isBetween(HOUR.minusMinutes(5), HOUR);
    assertThat(redis().pttl("k").time()).isBetween(HOUR.minusMinutes(5), HOUR);
    assertThat(redis().persist("k")).isTrue();
    assertThat(redis().persist("k")).isFalse();
    assertThat(redis().expire("k", Duration.ZERO)).isTrue();
    assertThat(redis().exists("k")).isFalse();
  }

  @Test
  default void expiryIsSetInEveryUnit() {
    redis().set("k", "v");
    assertThat(redis().expire("k", HOUR.plusMillis(500))).isTrue();
    assertExpiresIn("k", HOUR);
    assertThat(redis().expireat("k", FAR)).isTrue();
    assertExpiresAt("k", FAR);
    assertThat(redis().pexpire("k", HOUR)).isTrue();
    assertExpiresIn("k", HOUR);
    assertThat(redis().pexpireat("k", FAR)).isTrue();
    assertExpiresAt("k", FAR);
  }

  @Test
  default void expiryCanBeConditional() {
    needsRedis7();
    redis().set("k", "v");
    assertThat(redis().expire("k", HOUR, ExpireCondition.XX)).isFalse();
    assertThat(redis().pexpire("k", HOUR, ExpireCondition.NX)).isTrue();
    assertThat(redis().pexpireat("k", FAR, ExpireCondition.LT)).isFalse();
    assertThat(redis().expireat("k", FAR.plusMillis(1), ExpireCondition.GT)).isTrue();
    assertThat(redis().expiretime("k").time()).isEqualTo(FAR);
    assertThat(redis().pexpiretime("k").time()).isEqualTo(FAR.plusMillis(1));
  }

  @Test
  default void keysAreRenamedCopiedAndMoved() {
    redis().mset(Map.of("a", "1", "taken", "2"));
    redis().rename("a", "b");
    assertServerError("ERR", () -> redis().rename("a", "b"));
    assertThat(redis().renamenx("b", "taken")).isFalse();
    assertThat(redis().renamenx("b", "c")).isTrue();
    assertThat(redis().copy("c", "taken")).isFalse();
    assertThat(redis().copy("c", "taken", CopyOptions.defaults().replace())).isTrue();
    assertThat(redis().get("taken")).isEqualTo("1");
    assertThat(redis().copy("c", "c", CopyOptions.defaults().database(1))).isTrue();
    assertThat(redis().move("c", 1)).isFalse();
    assertThat(redis().move("taken", 1)).isTrue();
  }

  @Test
  default void dumpsAreRestored() {
    assertThat(redis().dump("k")).isNull();
    redis().rpush("k", "a", "b");
    byte[] dump = redis().dump("k");
    redis().restore("copy", dump);
    assertThat(redis().lrange("copy", 0, -1)).containsExactly("a", "b");
    assertServerError("BUSYKEY", () -> redis().restore("copy", dump));
    RestoreOptions replace = RestoreOptions.defaults().replace();
    redis().restore("copy", dump, replace.ex(HOUR).idleTime(HOUR));
    assertThat(redis().objectIdletime("copy")).isGreaterThanOrEqualTo(HOUR.minusSeconds(5));
    assertExpiresIn("copy", HOUR);
    redis().restore("copy", dump, replace.exAt(FAR).freq(3));
    assertExpiresAt("copy", FAR);
  }

  @Test
  default void keysMigrateToAnotherServer() {
    try (RedisServer other = RedisServer.builder().password("secret").start()) {
      MigrateOptions there =
          MigrateOptions.of(other.host(), other.port(), 0, Duration.ofMinutes(1));
      redis().mset(Map.of("a", "1", "b", "2"));
      assertThat(redis().migrate(there.auth("secret").copy(), "a")).isTrue();
      assertThat(redis().migrate(there.auth("default", "secret").replace(), "a", "b")).isTrue();
      assertThat(redis().migrate(there.auth("secret"), "a", "b")).isFalse();
      assertThat(other.call("MGET", "a", "b")).isEqualTo(List.of("1", "2"));
    }
  }

  @Test
  default void scanVisitsEveryPage() {
    List<String> keys = IntStream.range(0, 100).mapToObj(i -> "k" + i).toList();
    keys.forEach(key -> redis().set(key, "v"));
    redis().rpush("klist", "v");
    assertThat(redis().scan()).containsAll(keys).contains("klist");
    assertThat(redis().scan(ScanOptions.defaults().match("k9?").count(3)))
        .hasSameElementsAs(keys.subList(90, 100));
    assertThat(redis().scan(ScanOptions.defaults().type("list")).stream()).containsOnly("klist");
  }

  @Test
  default void elementsAreSorted() {
    redis().rpush("k", "10", "9", "8");
    redis().mset(Map.of("weight:8", "3", "weight:9", "1", "weight:10", "2", "name:9", "nine"));
    assertThat(redis().sort("k")).containsExactly("8", "9", "10");
    assertThat(
            redis()
                .sort(
                    "k", SortOptions.defaults().by("weight:*").get("#").get("name:*").limit(0, 2)))
        .containsExactly("9", "nine", "10", null);
    assertThat(redis().sortStore("k", SortOptions.defaults().alpha().desc(), "out")).isEqualTo(3);
    assertThat(redis().lrange("out", 0, -1)).containsExactly("9", "8", "10");
  }

  @Test
  default void elementsAreSortedAsARead() {
    needsRedis7();
    redis().sadd("k", "10", "9");
    assertThat(redis().sortRo("k")).containsExactly("9", "10");
    assertThat(redis().sortRo("k", SortOptions.defaults().alpha())).containsExactly("10", "9");
  }

  @Test
  default void serverDescribesHowItKeepsAKey() {
    redis().set("k", "text");
    assertThat(redis().objectEncoding("k")).isEqualTo("embstr");
    assertThat(redis().objectRefcount("k")).isPositive();
    assertThat(redis().memoryUsage("k")).isPositive();
    assertThat(redis().objectEncoding("none")).isNull();
    assertThat(redis().objectIdletime("none")).isNull();
    assertThat(redis().memoryUsage("none")).isNull();
    server().call("CONFIG", "SET", "maxmemory-policy", "allkeys-lfu");
    try {
      redis().restore("counted", redis().dump("k"), RestoreOptions.defaults().freq(100));
      assertThat(redis().objectFreq("counted")).isBetween(95L, 101L);
    } finally {
      server().call("CONFIG", "SET", "maxmemory-policy", "noeviction");
    }
  }
}
