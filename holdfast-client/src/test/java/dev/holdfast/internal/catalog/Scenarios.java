package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.BlockingCommands;
import dev.holdfast.Codec;
import dev.holdfast.ServerErrorException;
import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import java.time.Instant;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Tests of commands, each on an empty server. {@link CommandSuite} runs them in every way. */
interface Scenarios {
  Duration MOMENT = Duration.ofMillis(1);
  Duration HOUR = Duration.ofHours(1);
  Instant FAR = Instant.parse("2100-01-01T00:00:00Z");

  BlockingCommands<String, String> redis();

  <K, V> BlockingCommands<K, V> redis(Codec<K> keys, Codec<V> values);

  RedisServer server();

  default void needsRedis7() {
    assumeTrue(server().binary().isAtLeast(7, 0), "Redis 6.2 lacks this");
  }

  default void assertServerError(String code, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            ServerErrorException.class, e -> assertThat(e.code()).isEqualTo(code));
  }

  /** Asks the server itself, and leaves a slow test five minutes. */
  default void assertExpiresIn(String key, Duration ttl) {
    assertThat(Duration.ofMillis((Long) server().call("PTTL", key)))
        .isBetween(ttl.minusMinutes(5), ttl.plusSeconds(5));
  }

  default void assertExpiresAt(String key, Instant time) {
    Duration left = Duration.between(Instant.now(), time);
    assertExpiresIn(key, left);
  }
}
