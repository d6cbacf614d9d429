package dev.holdfast;

import static dev.holdfast.Delivery.EXACTLY_ONCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testkit.HeldRequest;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.Trap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExactlyOnceTest extends WriteRig {
  @Test
  void writeWhoseReplyIsLostGetsItsFirstReply() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    proxy.loseNextReply(LEDGER);
    assertThat(betweenAttempts(redis, () -> server.call("INCRBY", "n", 10)).incr("n")).isEqualTo(1);
    assertThat(server.call("GET", "n")).isEqualTo("11");
  }

  @Test
  void originalThatArrivesAfterItsRetryDoesNotRun() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    HeldRequest original = proxy.holdNextRequest(LEDGER);
    assertThat(redis.incr("n")).isEqualTo(1);
    assertThat(original.deliver()).isEqualTo("*2\r\n:0\r\n*1\r\n:1\r\n");
    assertThat(server.call("GET", "n")).isEqualTo("1");
  }

  @Test
  void originalThatArrivesAfterItsRecordWasTrimmedDoesNotRun() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    HeldRequest original = proxy.holdNextRequest(LEDGER);
    redis.incr("n");
    redis.incr("other");
    assertThat(server.call("ZCARD", ledgers().get(0))).as("the floor and one record").isEqualTo(2L);
    assertThat(original.deliver()).isEqualTo("*1\r\n:3\r\n");
    assertThat(server.call("GET", "n")).isEqualTo("1");
  }

  @Test
  void originalThatArrivesAfterCloseNeitherRunsNorMakesALedger() {
    Holdfast client = client(builder -> builder.delivery(EXACTLY_ONCE));
    warm(client.primary());
    HeldRequest original = proxy.holdNextRequest(LEDGER);
    client.primary().incr("n");
    client.close();
    original.deliver();
    assertThat(server.call("KEYS", "*")).isEqualTo(List.of("n"));
    assertThat(server.call("GET", "n")).isEqualTo("1");
  }

  @Test
  void openingThatArrivesLateWipesNoRecord() {
    Redis<String, String> redis = client(builder -> builder.delivery(EXACTLY_ONCE)).primary();
    HeldRequest opening = proxy.holdNextRequest(LEDGER);
    warm(redis);
    proxy.loseNextReply(LEDGER);
    assertThat(betweenAttempts(redis, opening::deliver).incr("n")).isEqualTo(1);
    assertThat(server.call("GET", "n")).isEqualTo("1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"flushed", "evicted", "expired"})
  void writeInDoubtIsUnknownOnceItsLedgerIsGone(String how) {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    proxy.loseNextReply(LEDGER);
    assertThat(assertUnknown(() -> betweenAttempts(redis, () -> removeLedger(how)).incr("n")))
        .hasMessageContaining("the ledger that could tell is gone");
    assertThat(runsOf("incr")).isEqualTo(1);
    assertThat(redis.incr("next")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"flushed", "evicted", "expired"})
  void writesNotInDoubtOpenANewLedgerAndKeepTheirOrder(String how) {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    List<String> before = ledgers();
    removeLedger(how);
    pushAll(redis.withRetry(RetryPolicy.none()), 2_000).join();
    assertThat(list("l")).isEqualTo(numbers(2_000));
    assertThat(ledgers()).hasSize(1).isNotEqualTo(before);
  }

  @Test
  void refusedWriteIsNotOvertakenWhenItsLedgerIsReplacedWhileItWaits() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    server.call("CONFIG", "SET", "min-replicas-to-write", 1);
    CompletableFuture<Boolean> refused = new CompletableFuture<>();
    RetryPolicy slow =
        RetryPolicy.of(Backoff.constant(Duration.ofMillis(500)), -1)
            .onFailure((error, count) -> refused.complete(true));
    AsyncRedis<String, String> async = redis.withRetry(slow).async();
    CompletableFuture<Long> first = async.rpush("l", "0");
    refused.join();
    CompletableFuture<Long> second = async.rpush("l", "1");
    String ledger = ledgers().get(0);
    server.call("CONFIG", "SET", "min-replicas-to-write", 0);
    server.call("DEL", ledger);
    inThread(() -> warm(redis)).join();
    assertThat(List.of(first.join(), second.join())).containsExactly(1L, 2L);
  }

  @Test
  void flushedScriptCacheCostsNoAttemptAndNoOrder() {
    Redis<String, String> redis = view(EXACTLY_ONCE).withRetry(RetryPolicy.none());
    server.call("SCRIPT", "FLUSH");
    assertThat(redis.incr("n")).isEqualTo(1);
    server.call("SCRIPT", "FLUSH");
    pushAll(redis, 1_000).join();
    assertThat(list("l")).isEqualTo(numbers(1_000));

    proxy.loseNextReply(LEDGER);
    assertThat(betweenAttempts(redis, () -> server.call("SCRIPT", "FLUSH")).incr("n")).isEqualTo(2);
  }

  @Test
  void fullServerRefusesWritesThatGrowAndGuardsThoseThatFree() {
    server.call("RPUSH", "l", "a", "b");
    server.call("CONFIG", "SET", "maxmemory", 1);
    Redis<String, String> redis = view(EXACTLY_ONCE);
    assertServerRefuses("OOM", () -> redis.incr("n"));
    assertServerRefuses("OOM", () -> redis.eval("redis.call('INCR', KEYS[1])", List.of("n")));
    proxy.loseNextReply(LEDGER);
    assertThat(redis.lpop("l")).isEqualTo("a");
    assertThat(list("l")).containsExactly("b");
    assertThat(server.call("GET", "n")).isNull();
  }

  @Test
  void replyIsReplayedByAServerThatHasFilledUpSince() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    proxy.loseNextReply(LEDGER);
    assertThat(betweenAttempts(redis, () -> server.call("CONFIG", "SET", "maxmemory", 1)).incr("n"))
        .isEqualTo(1);
  }

  @Test
  void outOfMemoryIsNotRecordedSoARetryCanSucceed() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    server.call("CONFIG", "SET", "maxmemory", 1);
    RetryPolicy freeing =
        RetryPolicy.defaults()
            .alsoRetryOnCodes("OOM")
            .onFailure((error, count) -> server.call("CONFIG", "SET", "maxmemory", 0));
    assertThat(redis.withRetry(freeing).incr("n")).isEqualTo(1);
  }

  @Test
  void demotedServerRunsNothingUntilItIsAPrimaryAgain() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    try (RedisServer other = RedisServer.start()) {
      other.cutOffReplicas();
      server.call("REPLICAOF", other.host(), other.port());
      Redis<String, String> once = redis.withRetry(RetryPolicy.none());
      assertServerRefuses("READONLY", () -> once.incr("n"));
      assertServerRefuses("READONLY", () -> once.publish("channel", "x"));
      assertServerRefuses("READONLY", () -> once.eval("redis.call('PUBLISH', 1, 2)", List.of()));
      Redis<String, String> fresh = client(b -> b.retry(RetryPolicy.none())).primary();
      assertServerRefuses("READONLY", () -> fresh.withDelivery(EXACTLY_ONCE).incr("n"));
      assertThat(runsOf("publish")).isZero();

      pushAll(betweenAttempts(redis, () -> server.call("REPLICAOF", "NO", "ONE")), 200).join();
      assertThat(list("l")).isEqualTo(numbers(200));
    }
  }

  @Test
  void errorThatQuotesAKeyIsNotTakenForARefusal() {
    Redis<String, String> redis = view(EXACTLY_ONCE).withRetry(RetryPolicy.none());
    for (String key : List.of("ROOM 1", "a local key", "ACL failure in script")) {
      assertServerRefuses("NOGROUP", () -> redis.xreadgroup("g", "c", Map.of(key, ">")));
      Batch<String, String> transaction = redis.transaction();
      transaction.xreadgroup("g", "c", Map.of(key, ">"));
      transaction.incr("n");
      assertFails(BatchException.class, Outcome.PARTLY_APPLIED, transaction::execute);
    }
    assertThat(server.call("GET", "n")).isEqualTo("3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-@scripting", "-eval", "-zadd", "-pexpire", "-zscore", "-del"})
  void userWhoLacksACommandIsToldTheRulesToAdd(String rule) {
    Redis<String, String> redis = user(builder -> builder.delivery(EXACTLY_ONCE), rule);
    assertThat(assertServerRefuses("NOPERM", () -> redis.incr("n")))
        .hasMessageContaining(
            rule.equals("-@scripting") ? "+eval +evalsha" : rule.replace('-', '+'));
    assertThat(server.call("GET", "n")).isNull();
  }

  @Test
  void rulesThatTheErrorNamesAreEnough() {
    Redis<String, String> redis =
        user(builder -> builder.delivery(EXACTLY_ONCE), "-@all", "+incr", "resetkeys", "~n");
    String message = assertServerRefuses("NOPERM", () -> redis.incr("n")).getMessage();
    String rules = message.substring(message.indexOf("+eval"), message.length() - 1);
    assertThat(rules).endsWith(" ~holdfast:ledger:*");
    for (String rule : rules.split(" ", -1)) {
      server.call("ACL", "SETUSER", "app", rule);
    }
    assertThat(redis.incr("n")).isEqualTo(1);
    proxy.loseNextReply(LEDGER);
    assertThat(redis.incr("n")).isEqualTo(2);
  }

  @Test
  void prefixPutsTheLedgerAmongAUsersOwnKeys() {
    Redis<String, String> redis =
        user(b -> b.delivery(EXACTLY_ONCE).ledgerPrefix("app:once:"), "resetkeys", "~app:*");
    assertThat(redis.incr("app:n")).isEqualTo(1);
    assertThat(server.call("KEYS", "app:once:*").toString()).matches(".app:once:v1:[0-9a-f]{32}.");
  }

  @Test
  void forbiddenKeyOrCommandFailsOnlyItsOwnWrite() {
    Redis<String, String> redis =
        user(b -> b.delivery(EXACTLY_ONCE), "resetkeys", "~n", "~" + LEDGER + "*", "-decr");
    Batch<String, String> batch = redis.pipeline();
    batch.incr("n");
    CompletableFuture<Long> key = batch.incr("secret");
    CompletableFuture<Long> command = batch.decr("n");
    batch.incr("n");
    assertThat(assertFails(BatchException.class, Outcome.PARTLY_APPLIED, batch::execute).results())
        .containsExactly(1L, null, null, 2L);
    assertServerRefuses("NOPERM", key::join);
    assertServerRefuses("NOPERM", command::join);
  }

  @ParameterizedTest
  @ValueSource(strings = {"zadd", "pexpire"})
  void writeThatCouldNotBeRecordedIsNotRunAgain(String command) {
    Redis<String, String> redis = warm(user(builder -> builder.delivery(EXACTLY_ONCE)));
    server.call("ACL", "SETUSER", "app", "-" + command);
    proxy.loseNextReply(LEDGER);
    assertUnknown(() -> redis.incr("n"));
    assertThat(server.call("GET", "n")).isEqualTo("1");
  }

  @Test
  void scriptThatFlushesTheLedgerIsNotRunAgain() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    proxy.loseNextReply(LEDGER);
    assertUnknown(() -> redis.eval("redis.call('FLUSHDB') redis.call('INCR', 'n')", List.of()));
    assertThat(runsOf("incr")).isEqualTo(1);
  }

  @Test
  void guardWorksInAnotherDatabaseAlsoBehindAScriptThatLeavesIt() {
    Redis<String, String> redis = warm(client(b -> b.database(2).delivery(EXACTLY_ONCE)).primary());
    Batch<String, String> batch = redis.pipeline();
    batch.eval("redis.call('SELECT', 0)", List.of());
    batch.incr("n");
    proxy.loseNextReply(LEDGER);
    batch.execute();
    assertThat(redis.get("n")).isEqualTo("1");
    assertThat(server.call("DBSIZE")).isEqualTo(0L);
  }

  @Test
  void writesQueuedTogetherShareScriptsAndReadsKeepTheirPlace() {
    Batch<String, String> batch = view(EXACTLY_ONCE).pipeline();
    List<Object> expected = new ArrayList<>();
    for (long i = 1; i <= 500; i++) {
      batch.incr("n");
      batch.get("n");
      expected.addAll(List.of(i, Long.toString(i)));
    }
    server.call("CONFIG", "RESETSTAT");
    assertThat(batch.execute()).isEqualTo(expected);
    assertThat(runsOf("eval") + runsOf("evalsha")).isEqualTo(4);
  }

  @Test
  void sixteenThreadsGetEachNumberOnceThroughTwoHundredCuts() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    Queue<Long> got = new ConcurrentLinkedQueue<>();
    AtomicBoolean cutting = new AtomicBoolean(true);
    Redis<String, String> eager = redis.withRetry(RetryPolicy.of(Backoff.none(), -1));
    Runnable caller =
        () -> {
          while (cutting.get()) {
            got.add(eager.incr("n"));
          }
        };
    CompletableFuture<Void> callers = inThread(() -> inThreads(16, caller));
    try {
      HeldRequest late = null;
      for (int cut = 0; cut < 200; cut++) {
        Trap trap =
            cut % 4 == 0
                ? proxy.holdNextRequest(LEDGER)
                : proxy.cutReplyAfter(cut % 4L * cut, LEDGER);
        trap.await();
        if (trap instanceof HeldRequest held) {
          late = held;
        } else if (cut % 4 == 1 + cut / 4 % 3) {
          late.deliver();
        }
      }
    } finally {
      cutting.set(false);
    }
    callers.join();
    assertThat(proxy.acceptedConnections()).isGreaterThan(200);
    assertThat(got.stream().sorted().toList())
        .isEqualTo(LongStream.rangeClosed(1, got.size()).boxed().toList());
    assertThat(server.call("GET", "n")).isEqualTo(Integer.toString(got.size()));
  }

  @Test
  void idleLedgerExpiresAndTheNextWriteOpensAnother() {
    Redis<String, String> redis =
        warm(client(b -> b.delivery(EXACTLY_ONCE).ledgerTtl(Duration.ofSeconds(1))).primary());
    eventually(() -> ledgers().isEmpty());
    assertThat(redis.withRetry(RetryPolicy.none()).incr("n")).isEqualTo(1);
  }

  private static CompletableFuture<?> pushAll(Redis<String, String> redis, int count) {
    Batch<String, String> batch = redis.pipeline();
    numbers(count).forEach(number -> batch.rpush("l", number));
    return batch.executeAsync();
  }

  private void removeLedger(String how) {
    switch (how) {
      case "flushed" -> server.call("FLUSHALL");
      case "expired" -> server.call("PEXPIRE", ledgers().get(0), 1);
      default -> {
        server.call("CONFIG", "SET", "maxmemory-policy", "volatile-ttl");
        server.call("CONFIG", "SET", "maxmemory", 1);
      }
    }
    eventually(() -> ledgers().isEmpty());
    server.call("CONFIG", "SET", "maxmemory", 0);
  }
}
