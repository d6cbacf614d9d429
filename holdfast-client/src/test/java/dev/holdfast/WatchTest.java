package dev.holdfast;

import static dev.holdfast.Delivery.AT_LEAST_ONCE;
import static dev.holdfast.Delivery.AT_MOST_ONCE;
import static dev.holdfast.Delivery.EXACTLY_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;
import static org.awaitility.Awaitility.await;

import dev.holdfast.testkit.HeldRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WatchTest extends WriteRig {
  private static final List<String> WATCHED = List.of("watched");

  /** The future of the write that each run of the block has queued. */
  private final List<CompletableFuture<Long>> runs = new ArrayList<>();

  @BeforeEach
  void forgetRuns() {
    runs.clear();
  }

  @ParameterizedTest
  @EnumSource
  void conflictRunsTheBlockAgain(Delivery delivery) {
    assertThat(increment(view(delivery), () -> server.call("SET", "watched", 1))).isEqualTo(1);
    assertThat(runs).hasSize(2);
    assertFails(WatchConflictException.class, Outcome.NOT_APPLIED, runs.get(0)::join);
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_MOST_ONCE", "EXACTLY_ONCE"})
  void rivalsLoseNoUpdate(Delivery delivery) {
    server.call("SET", "watched", 0);
    Redis<String, String> redis = view(delivery);
    Runnable rival =
        () -> {
          for (int i = 0; i < 25; i++) {
            redis.watch(
                WATCHED,
                batch -> batch.set("watched", "" + (Long.parseLong(redis.get("watched")) + 1)));
          }
        };
    inThreads(4, rival);
    assertThat(server.call("GET", "watched")).isEqualTo("100");
  }

  @ParameterizedTest
  @EnumSource
  void connectionLostAfterWatchRunsTheBlockAgainAndNeverCommitsUnwatched(Delivery delivery) {
    Redis<String, String> redis = view(delivery);
    increment(
        redis,
        () -> {
          proxy.resetConnections();
          // Once a new connection has answered, the client has seen the resets.
          assertThat(redis.get("count")).isNull();
        });
    assertThat(runs).hasSize(2);
    assertThat(server.call("GET", "count")).isEqualTo("1");
  }

  @Test
  void checkedExceptionOfTheBlockIsThrownAsItIsAndNothingCommits() {
    IOException thrown = new IOException("on purpose");
    try {
      view(AT_MOST_ONCE)
          .watch(
              WATCHED,
              batch -> {
                batch.set("watched", "1");
                throw thrown;
              });
      fail("watch returned");
    } catch (IOException e) {
      assertThat(e).isSameAs(thrown);
    }
    assertThat(server.call("GET", "watched")).isNull();
  }

  @Test
  void lostCommitIsUnknownAtMostOnce() {
    Redis<String, String> redis = view(AT_MOST_ONCE);
    assertUnknown(() -> increment(redis, () -> proxy.loseNextReply("INCR")));
    assertThat(runs).hasSize(1);
    assertThat(server.call("GET", "count")).isEqualTo("1");
  }

  @Test
  void lostCommitRunsTheBlockAgainAtLeastOnce() {
    assertThat(increment(view(AT_LEAST_ONCE), () -> proxy.loseNextReply("INCR"))).isEqualTo(2);
    assertUnknown(runs.get(0)::join);
  }

  @Test
  void laterRefusalDoesNotHideALostCommit() {
    Redis<String, String> redis =
        betweenAttempts(view(AT_LEAST_ONCE), () -> server.call("CONFIG", "SET", "maxmemory", 1));
    assertUnknown(() -> increment(redis, () -> proxy.loseNextReply("INCR")));
  }

  @Test
  void lostCommitThatRanIsFoundInTheLedger() {
    assertThat(increment(view(EXACTLY_ONCE), () -> proxy.loseNextReply(LEDGER))).isEqualTo(1);
    assertThat(runs).hasSize(1);
    assertThat(server.call("GET", "count")).isEqualTo("1");
  }

  @Test
  void lostCommitThatMetAConflictRunsTheBlockAgain() {
    Runnable conflict =
        () -> {
          server.call("SET", "watched", 1);
          proxy.loseNextReply(LEDGER);
        };
    assertThat(increment(view(EXACTLY_ONCE), conflict)).isEqualTo(1);
    assertFails(WatchConflictException.class, Outcome.NOT_APPLIED, runs.get(0)::join);
  }

  @Test
  void lostCommitThatArrivesAfterItsFenceDoesNotRun() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    HeldRequest original = proxy.holdNextRequest(LEDGER);
    redis.watch(
        WATCHED,
        batch -> {
          if (runs.size() == 1) {
            // Its watch still holds, so only the fence can stop it.
            assertThat(original.deliver()).contains("FENCED");
          }
          return runs.add(batch.incr("count"));
        });
    assertThat(runs).hasSize(2);
    assertThat(server.call("GET", "count")).isEqualTo("1");
  }

  @Test
  void scriptsOwnErrorIsNotTakenForAFence() {
    Redis<String, String> redis = view(EXACTLY_ONCE);
    proxy.loseNextReply(LEDGER);
    String script = "redis.call('INCR', 'count') return redis.error_reply('ORDER is VOID')";
    assertUnknown(() -> redis.watch(WATCHED, batch -> batch.eval(script, List.of())));
    assertThat(server.call("GET", "count")).isEqualTo("1");
  }

  @Test
  void lostCommitIsUnknownOnceTheLedgerIsGone() {
    Redis<String, String> redis =
        betweenAttempts(view(EXACTLY_ONCE), () -> server.call("DEL", ledgers().get(0)));
    assertUnknown(() -> increment(redis, () -> proxy.loseNextReply(LEDGER)));
    assertThat(server.call("GET", "count")).isEqualTo("1");
  }

  @Test
  void commitThatFindsNoLedgerWatchesAgain() {
    assertThat(increment(view(EXACTLY_ONCE), () -> server.call("DEL", ledgers().get(0))))
        .isEqualTo(1);
    assertThat(runs).hasSize(2);
  }

  @Test
  void blockThatThrowsOrClosesItsBatchCommitsNothingAndLeavesNoWatchBehind() {
    Redis<String, String> redis = client(builder -> builder.maxDedicatedConnections(1)).primary();
    RuntimeException own = new IllegalArgumentException("Out of stock");
    assertThatThrownBy(
            () ->
                redis.watch(
                    List.of("other"),
                    batch -> {
                      batch.incr("count");
                      throw own;
                    }))
        .isSameAs(own);
    assertThatIllegalStateException().isThrownBy(() -> redis.watch(WATCHED, Batch::execute));
    redis.watch(
        List.of("other"),
        batch -> {
          batch.incr("count");
          batch.close();
          return null;
        });
    assertThat(increment(redis, () -> server.call("SET", "other", 1))).isEqualTo(1);
    assertThat(runs).hasSize(1);
  }

  @Test
  void committedWatchGivesItsConnectionBack() {
    Redis<String, String> redis = client(builder -> builder.directLane(false)).primary();
    for (int i = 0; i < 20; i++) {
      increment(redis, () -> {});
    }
    assertThat(proxy.acceptedConnections()).isLessThan(10);
  }

  @Test
  void endlessConflictsEndAtTheDeadline() {
    Redis<String, String> redis = view(AT_MOST_ONCE).withTimeout(Duration.ofMillis(300));
    // The deadline may also strike a WATCH or an EXEC on its way.
    assertThatThrownBy(
            () ->
                redis.watch(
                    WATCHED,
                    batch -> {
                      server.call("INCR", "watched");
                      return batch.incr("count");
                    }))
        .isInstanceOfAny(
            WatchConflictException.class,
            CallTimeoutException.class,
            OutcomeUnknownException.class);
    assertThat(server.call("GET", "count")).isNull();
  }

  @Test
  void blockThatOutlastsTheDeadlineIsNotCommitted() {
    Duration timeout = Duration.ofMillis(300);
    Redis<String, String> redis = view(AT_MOST_ONCE);
    increment(redis, () -> {});
    runs.clear();
    Runnable slow = () -> await().pollDelay(timeout).until(() -> true);
    assertFails(
        CallTimeoutException.class,
        Outcome.NOT_APPLIED,
        () -> increment(redis.withTimeout(timeout), slow));
    assertThat(redis.get("count")).isEqualTo("1");
  }

  /** Increments a counter under a watch, whose block first does {@code inFirstRun}. */
  private long increment(Redis<String, String> redis, Runnable inFirstRun) {
    return redis
        .watch(
            WATCHED,
            batch -> {
              if (runs.isEmpty()) {
                inFirstRun.run();
              }
              runs.add(batch.incr("count"));
              return runs.get(runs.size() - 1);
            })
        .join();
  }
}
