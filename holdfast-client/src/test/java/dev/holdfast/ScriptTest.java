package dev.holdfast;

import static dev.holdfast.Clusters.calls;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.testkit.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ScriptTest extends OneServer {
  private static final Script APPEND = Script.of("return redis.call('APPEND', KEYS[1], ARGV[1])");
  private static final Script GET = Script.of("return redis.call('GET', KEYS[1])");
  private static final List<String> K = List.of("k");

  @Test
  void sourceIsSentOnceAndAgainWhenTheServerHasForgottenIt() {
    Redis<String, String> once = redis.withRetry(RetryPolicy.none());
    List.of("a", "b", "c").forEach(letter -> once.eval(APPEND, K, letter));
    assertThat(List.of(calls(server, "eval"), calls(server, "evalsha"))).containsExactly(1L, 2L);

    server.call("SCRIPT", "FLUSH");
    once.eval(APPEND, K, "d");
    assertThat(redis.get("k")).isEqualTo("abcd");
  }

  @ParameterizedTest
  @EnumSource(Delivery.class)
  void forgottenScriptRunsInItsPlaceInABatch(Delivery delivery) {
    Redis<String, String> view = redis.withDelivery(delivery);
    for (Batch<String, String> batch : List.of(view.pipeline(), view.transaction())) {
      view.del("k");
      view.eval(APPEND, K, "a");
      server.call("SCRIPT", "FLUSH");
      batch.append("k", "b");
      batch.eval(APPEND, K, "c");
      batch.append("k", "d");
      batch.execute();
      assertThat(view.get("k")).isEqualTo("abcd");
    }
  }

  @Test
  void forgottenScriptRunsInItsPlaceAmongAsyncCalls() {
    redis.eval(APPEND, K, "");
    server.call("SCRIPT", "FLUSH");
    AsyncRedis<String, String> async = redis.async();
    List<CompletableFuture<?>> calls =
        IntStream.range(0, 10)
            .<CompletableFuture<?>>mapToObj(
                i -> i % 2 == 0 ? async.eval(APPEND, K, i) : async.append("k", "" + i))
            .toList();
    calls.forEach(CompletableFuture::join);
    assertThat(redis.get("k")).isEqualTo("0123456789");
  }

  @Test
  void errorAfterAWriteIsUnknownAndNotRetriedWhateverItsCode() {
    for (String code : List.of("LOADING", "NOSCRIPT", "ERR")) {
      Script script =
          Script.of("redis.call('INCR', KEYS[1]) return redis.error_reply(ARGV[1] .. ' mine')");
      assertThatThrownBy(() -> redis.eval(script, List.of(code), code))
          .isInstanceOf(OutcomeUnknownException.class);
      assertThat(redis.get(code)).isEqualTo("1");
    }
  }

  @Test
  void scriptThatNeverStartedIsNotApplied() {
    List<Runnable> attempts =
        List.of(() -> redis.eval(Script.of("return ("), K), () -> redis.evalsha("0".repeat(40), K));
    for (Runnable attempt : attempts) {
      assertThatThrownBy(attempt::run)
          .isInstanceOfSatisfying(
              ServerErrorException.class,
              error -> assertThat(error.outcome()).isEqualTo(Outcome.NOT_APPLIED));
    }
  }

  @Test
  void scriptWhoseReplyIsLostRunsExactlyOnceIfAsked() {
    Redis<String, String> exact = redis.withDelivery(Delivery.EXACTLY_ONCE);
    exact.eval(APPEND, K, "a");
    proxy.loseNextReply("lost");
    assertThat(exact.eval(APPEND, K, "lost").asLong()).isEqualTo(5);
    assertThat(redis.get("k")).isEqualTo("alost");
  }

  @Test
  void readOnlyScriptRunsOnAReplicaAndAnyOtherIsRefused() {
    try (RedisServer primary = RedisServer.start();
        RedisServer replica = RedisServer.builder().replicaOf(primary).start();
        Holdfast own = Holdfast.connect(replica.uri())) {
      primary.call("SET", "k", "v");
      replica.awaitCaughtUpWith(primary);
      assertThat(own.replica().evalRo(GET, K).asString()).isEqualTo("v");
      replica.call("SCRIPT", "FLUSH");
      assertThat(own.replica().evalRo(GET, K).asString()).isEqualTo("v");
      assertThatThrownBy(() -> own.replica().eval(GET, K))
          .isInstanceOf(RefusedCommandException.class);
    }
  }

  @Test
  void functionIsAWriteUnlessItIsCalledAsARead() {
    assumeTrue(server.binary().isAtLeast(7, 0));
    redis.functionLoad(
        """
        #!lua name=lib
        redis.register_function('bump', function(keys) return redis.call('INCR', keys[1]) end)
        redis.register_function{function_name='peek', flags={'no-writes'},
          callback=function(keys) return redis.call('GET', keys[1]) end}
        """);
    proxy.loseNextReply("bump");
    assertThatThrownBy(() -> redis.fcall("bump", K)).isInstanceOf(OutcomeUnknownException.class);
    proxy.loseNextReply("peek");
    assertThat(client.replica().fcallRo("peek", K).asString()).isEqualTo("1");
    assertThatThrownBy(() -> redis.fcall("none", K)).isInstanceOf(ServerErrorException.class);
  }
}
