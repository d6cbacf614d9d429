package dev.holdfast.internal.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.entry;

import dev.holdfast.Reply;
import dev.holdfast.Script;
import dev.holdfast.command.FlushMode;
import dev.holdfast.command.FunctionRestorePolicy;
import dev.holdfast.command.LibraryInfo;
import dev.holdfast.testkit.RawConnection;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The server as a whole, publishing, scripts and functions. */
interface ServerScenarios extends Scenarios {
  @Test
  default void serverTellsAboutItself() {
    assertThat(redis().ping()).isEqualTo("PONG");
    assertThat(redis().echo("é")).isEqualTo("é");
    assertThat(redis().info()).containsEntry("tcp_port", String.valueOf(server().port()));
    assertThat(redis().info("replication"))
        .containsEntry("role", "master")
        .doesNotContainKey("tcp_port");
    Instant now = Instant.now();
    assertThat(redis().time()).isBetween(now.minusSeconds(5), now.plusSeconds(300));
    assertThat(redis().lastsave()).isBetween(now.minus(HOUR), now.plusSeconds(300));
  }

  @Test
  default void settingsAreReadAndChanged() {
    redis().configSet("slowlog-max-len", "77");
    redis().configSet(Map.of("slowlog-log-slower-than", "12345"));
    assertThat(redis().configGet("slowlog-*"))
        .isEqualTo(Map.of("slowlog-max-len", "77", "slowlog-log-slower-than", "12345"));
    redis().get("none");
    redis().configResetstat();
    assertThat(redis().info("stats")).containsEntry("keyspace_misses", "0");
  }

  @Test
  default void databasesAreFlushed() {
    List<Runnable> flushes =
        List.of(
            redis()::flushdb,
            redis()::flushall,
            () -> redis().flushdb(FlushMode.ASYNC),
            () -> redis().flushall(FlushMode.SYNC));
    for (Runnable flush : flushes) {
      server().call("SET", "k", "v");
      assertThat(redis().dbsize()).isEqualTo(1);
      flush.run();
      assertThat(redis().dbsize()).isEqualTo(0);
    }
  }

  @Test
  default void messagesReachSubscribers() {
    try (RawConnection subscriber = server().connect()) {
      subscriber.call("SUBSCRIBE", "news");
      subscriber.call("PSUBSCRIBE", "other*");
      assertThat(redis().pubsubChannels("n*")).containsExactly("news");
      assertThat(redis().pubsubNumsub("news", "none"))
          .containsExactly(entry("news", 1L), entry("none", 0L));
      assertThat(redis().pubsubNumpat()).isEqualTo(1);
      assertThat(redis().publish("news", "hello")).isEqualTo(1);
      assertThat(subscriber.read()).isEqualTo(List.of("message", "news", "hello"));
    }
  }

  @Test
  default void messagesReachShardSubscribers() {
    needsRedis7();
    try (RawConnection subscriber = server().connect()) {
      subscriber.call("SSUBSCRIBE", "news");
      assertThat(redis().spublish("news", "hello")).isEqualTo(1);
      assertThat(subscriber.read()).isEqualTo(List.of("smessage", "news", "hello"));
    }
  }

  @Test
  default void scriptObjectRunsOnAServerThatHasForgottenIt() {
    Script add = Script.of("return redis.call('INCRBY', KEYS[1], ARGV[1])");
    Script read = Script.of("return redis.call('GET', KEYS[1])");
    for (long total = 5; total <= 10; total += 5) {
      redis().scriptFlush();
      assertThat(redis().eval(add, List.of("n"), 5).asLong()).isEqualTo(total);
      assertThat(redis().evalRo(read, List.of("n")).asLong()).isEqualTo(total);
    }
  }

  @Test
  default void scriptArgumentsAreTextBytesNumbersOrCollectionsOfThose() {
    Reply reply =
        redis()
            .eval(
                "return ARGV",
                List.of(),
                "é",
                "b".getBytes(UTF_8),
                7,
                0.1f,
                2.0,
                new BigDecimal("1E+3"),
                List.of("x", 8L));
    assertThat(reply.asList())
        .extracting(Reply::asString)
        .containsExactly("é", "b", "7", "0.1", "2", "1000", "x", "8");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> redis().eval("return 1", List.of(), HOUR))
        .withMessageContaining("java.time.Duration");
  }

  @Test
  default void scriptsAreLoadedAndRunByHash() {
    String source = "return KEYS[1] .. 'é'";
    String sha1 = redis().scriptLoad(source);
    assertThat(sha1).isEqualTo(Script.of(source).sha1());
    assertThat(redis().scriptExists(sha1, "0".repeat(40))).containsExactly(true, false);
    assertThat(redis().evalsha(sha1, List.of("k")).asString()).isEqualTo("ké");
    redis().scriptFlush();
    assertServerError("NOSCRIPT", () -> redis().evalsha(sha1, List.of("k")));
  }

  @Test
  default void readOnlyScriptsRunBySourceAndByHash() {
    needsRedis7();
    assertThat(redis().evalRo("return ARGV[1]", List.of("k"), "a").asString()).isEqualTo("a");
    assertThat(redis().evalshaRo(redis().scriptLoad("return 2"), List.of()).asLong()).isEqualTo(2);
  }

  @Test
  default void functionsAreLoadedCalledAndRestored() {
    needsRedis7();
    String source =
        "#!lua name=lib\nredis.register_function{function_name='first', flags={'no-writes'},"
            + " callback=function(keys, args) return keys[1] .. args[1] end}";
    assertThat(redis().functionLoad(source)).isEqualTo("lib");
    assertServerError("ERR", () -> redis().functionLoad(source));
    assertThat(redis().functionLoadReplace(source)).isEqualTo("lib");
    assertThat(redis().fcall("first", List.of("k"), 1).asString()).isEqualTo("k1");
    assertThat(redis().fcallRo("first", List.of("k"), 2).asString()).isEqualTo("k2");
    byte[] dump = redis().functionDump();
    redis().functionDelete("lib");
    assertThat(redis().functionList()).isEmpty();
    redis().functionRestore(dump, FunctionRestorePolicy.APPEND);
    assertThat(redis().functionList())
        .containsExactly(new LibraryInfo("lib", "LUA", List.of("first"), source));
    redis().functionFlush();
    assertThat(redis().functionList()).isEmpty();
  }
}
