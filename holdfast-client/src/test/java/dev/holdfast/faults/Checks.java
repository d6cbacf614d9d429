package dev.holdfast.faults;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.Address;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.Redis;
import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** What the tests of faults wait for, assert, and read from the servers. */
final class Checks {
  private Checks() {}

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(ofMillis(25))
        .atMost(ofSeconds(45))
        .untilAsserted(assertion);
  }

  /** Returns what the call threw, unwrapped from a future's wrapper. */
  static <T extends Throwable> T failure(Class<T> type, ThrowingCallable call) {
    Throwable thrown = catchThrowable(call);
    Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
    assertThat(cause).isInstanceOf(type);
    return type.cast(cause);
  }

  static <T extends HoldfastException> T notApplied(Class<T> type, ThrowingCallable call) {
    T failure = failure(type, call);
    assertThat(failure.outcome()).isEqualTo(Outcome.NOT_APPLIED);
    return failure;
  }

  static OutcomeUnknownException unknown(
      Class<? extends HoldfastException> cause, ThrowingCallable call) {
    OutcomeUnknownException failure = failure(OutcomeUnknownException.class, call);
    assertThat(failure).hasCauseInstanceOf(cause);
    return failure;
  }

  static Address addressOf(RedisServer server) {
    return Address.of(server.host(), server.port());
  }

  /** Returns the ids of the server's connections that are not the kit's own. */
  static List<String> clientsOf(RedisServer server) {
    return server
        .call("CLIENT", "LIST")
        .toString()
        .lines()
        .filter(line -> !line.contains("user=holdfast-") && !line.contains("flags=M"))
        .map(line -> line.split(" ", 2)[0])
        .toList();
  }

  /** Returns how often the server has run a command, named in lower case. */
  static int commandCount(RedisServer server, String command) {
    String stats = server.info("commandstats").getOrDefault("cmdstat_" + command, "calls=0,");
    return Integer.parseInt(stats.substring("calls=".length(), stats.indexOf(',')));
  }

  /** Reads through the view, and returns the port of the node that serves it then. */
  static int portOf(Redis<String, String> view) {
    view.get("any");
    return Integer.parseInt(
        view.call("INFO", "server").asString().replaceAll("(?s).*tcp_port:(\\d+).*", "$1"));
  }

  static void pauseWrites(RedisServer server) {
    server.call("CLIENT", "PAUSE", 120_000, "WRITE");
  }

  /** Waits until the server holds a write, which has therefore been sent. */
  static void awaitPaused(RedisServer server) {
    eventually(() -> assertThat(server.info("clients").get("blocked_clients")).isNotEqualTo("0"));
  }

  static void unpause(RedisServer server) {
    server.call("CLIENT", "UNPAUSE");
  }

  static <T> CompletableFuture<T> inThread(Supplier<T> call) {
    return CompletableFuture.supplyAsync(
        call,
        task -> {
          Thread thread = new Thread(task);
          thread.setDaemon(true);
          thread.start();
        });
  }
}
