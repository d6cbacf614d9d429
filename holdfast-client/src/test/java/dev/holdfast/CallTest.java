package dev.holdfast;

import static dev.holdfast.Clusters.LONG;
import static dev.holdfast.Clusters.calls;
import static dev.holdfast.Clusters.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code call}, which runs any command. */
class CallTest extends OneServer {
  @Test
  void traitsAreAskedForOnceAndDecideWhatIsRepeated() {
    redis.set("n", "12");
    proxy.loseNextReply("$1\r\nn\r\n");
    assertThat(redis.call("strlen", "n").asLong()).isEqualTo(2);
    assertThat(redis.call("STRLEN", "n").asLong()).isEqualTo(2);
    assertThat(calls(server, "strlen")).isEqualTo(3);
    assertThat(calls(server, "command")).isEqualTo(1);

    proxy.loseNextReply("$1\r\nn\r\n");
    assertThatThrownBy(() -> redis.call("incr", "n")).isInstanceOf(OutcomeUnknownException.class);
    assertThat(server.call("GET", "n")).isEqualTo("13");
  }

  @Test
  void subcommandsHaveTraitsOfTheirOwn() {
    redis.call("XADD", "s", "*", "f", "v");
    Redis<String, String> reads = client.replica();
    assertThat(reads.call("object", "encoding", "s").asString()).isEqualTo("stream");
    assertThat(reads.call("XINFO", "GROUPS", "s").asList()).isEmpty();
    assertThat(reads.call("CONFIG", "get", "maxmemory").asMap()).hasSize(1);
    assertThatThrownBy(() -> reads.call("XGROUP", "CREATE", "s", "g", 0))
        .isInstanceOf(RefusedCommandException.class);
    assertThatThrownBy(() -> reads.call("CONFIG", "SET", "maxmemory", 0))
        .isInstanceOf(RefusedCommandException.class);
  }

  @Test
  void unknownCommandIsAWriteAndItsErrorQuotesNoArgument() {
    ServerErrorException error =
        catchThrowableOfType(ServerErrorException.class, () -> redis.call("JSON.GET", "secret"));
    assertThat(error).hasMessageContaining("unknown command").hasMessageNotContaining("secret");
    assertThat(error.outcome()).isEqualTo(Outcome.NOT_APPLIED);
    assertThatThrownBy(() -> client.replica().call("JSON.GET", "k"))
        .isInstanceOf(RefusedCommandException.class);
  }

  @Test
  void commandThatTheServerWillNotDescribeRunsAsAWrite() {
    server.call("ACL", "SETUSER", "blind", "on", ">pw", "~*", "+@all", "-command");
    try (Holdfast blind = Holdfast.builder(proxy.uri()).credentials("blind", "pw").build()) {
      assertThat(blind.primary().call("STRLEN", "n").asLong()).isZero();
      proxy.loseNextReply("STRLEN");
      assertThatThrownBy(() -> blind.primary().call("STRLEN", "n"))
          .isInstanceOf(OutcomeUnknownException.class);
    }
  }

  @Test
  void outageDuringTheQuestionIsNotRememberedAsAnAnswer() {
    proxy.loseNextReply("COMMAND");
    assertThat(client.replica().call("STRLEN", "n").asLong()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "select 1, URI",
    "MULTI, transaction()",
    "WATCH k, watch()",
    "SUBSCRIBE c, subscribe()",
    "MONITOR, redis-cli",
    "client reply off, pipeline()",
    "CLIENT TRACKING ON, cache",
    "RESET, disconnect()",
    "HELLO 2, builder",
    "WAIT 1 0, withDurability()"
  })
  void whatWouldCorruptASharedConnectionIsRefusedWithTheRightWay(String line, String advice) {
    String[] words = line.split(" ", -1);
    Object[] arguments = Arrays.copyOfRange(words, 1, words.length, Object[].class);
    assertThatThrownBy(() -> redis.call(words[0], arguments))
        .isInstanceOf(RefusedCommandException.class)
        .hasMessageContaining(advice);
    Batch<String, String> transaction = redis.transaction();
    transaction.call(words[0], arguments);
    assertThatThrownBy(transaction::execute).hasMessageContaining(advice);
    assertThat(redis.incr("n")).isEqualTo(1);
  }

  @Test
  void argumentsAreTextBytesOrNumbersAndNothingElse() {
    redis.call("RPUSH", "l", "é\r\n", new byte[] {'b'}, 7L, 1.5f, 2.0, new BigDecimal("1E+3"));
    assertThat(redis.lrange("l", 0, -1)).containsExactly("é\r\n", "b", "7", "1.5", "2", "1000");
    assertThatThrownBy(() -> redis.call("SET", "k", List.of())).hasMessageContaining("Argument 2");
    assertThatThrownBy(() -> redis.call("CONFIG GET", "x")).hasMessageContaining("one word");
  }

  @ParameterizedTest
  @ValueSource(strings = {"blpop q 0", "BRPOPLPUSH q r 30", "XREAD block 0 STREAMS s 0"})
  void blockingCommandGetsItsOwnConnection(String line) {
    String[] words = line.split(" ", -1);
    Object[] arguments = Arrays.copyOfRange(words, 1, words.length, Object[].class);
    CompletableFuture<Reply> blocked = redis.withTimeout(LONG).async().call(words[0], arguments);
    patiently().until(() -> blockedClients() == 1);

    redis.rpush("q", "x");
    redis.call("XADD", "s", "*", "f", "v");
    assertThat(blocked.join().isNull()).isFalse();
  }

  @Test
  void callsThatWaitForTheirTraitsAreNotOvertakenByTheirThread() {
    proxy.delayReplies(Duration.ofMillis(20));
    AsyncRedis<String, String> async = redis.async();
    async.set("k", "a");
    async.call("APPEND", "k", "b");
    async.append("k", "c");
    async.call("SETRANGE", "k", 1, "B");
    async.call("APPEND", "k", "d");
    assertThat(redis.get("k")).isEqualTo("aBcd");
  }
}
