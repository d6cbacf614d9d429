package dev.holdfast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;

/** One server for a class of tests. Each test finds it empty, behind a new proxy. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WriteRig {
  /** Once a client's ledger is open, only guarded writes carry this text. */
  static final String LEDGER = "holdfast:ledger:";

  static final Duration PATIENCE = Duration.ofMinutes(2);

  private final List<Holdfast> clients = new ArrayList<>();
  RedisServer server;
  FaultProxy proxy;

  @BeforeAll
  void startServer() {
    server = RedisServer.builder().config("repl-diskless-sync-delay", 0).start();
  }

  @BeforeEach
  void startProxy() {
    server.call("REPLICAOF", "NO", "ONE");
    server.call("CONFIG", "SET", "maxmemory", 0);
    server.call("CONFIG", "SET", "maxmemory-policy", "noeviction");
    server.call("CONFIG", "SET", "min-replicas-to-write", 0);
    server.call("FLUSHALL");
    server.call("CONFIG", "RESETSTAT");
    proxy = FaultProxy.start(server);
  }

  @AfterEach
  void closeClients() {
    clients.forEach(Holdfast::close);
    clients.clear();
    proxy.close();
  }

  @AfterAll
  void stopServer() {
    server.close();
  }

  Holdfast client(UnaryOperator<Holdfast.Builder> settings) {
    Holdfast client = settings.apply(Holdfast.builder(proxy.uri()).timeout(PATIENCE)).build();
    clients.add(client);
    return client;
  }

  /** Returns a view of a new client, whose ledger is open if it needs one. */
  Redis<String, String> view(Delivery delivery) {
    return warm(client(builder -> builder.delivery(delivery)).primary());
  }

  static Redis<String, String> warm(Redis<String, String> redis) {
    redis.del("nothing");
    return redis;
  }

  /** Returns a view of a new user, who may do all but what {@code rules} take away. */
  Redis<String, String> user(UnaryOperator<Holdfast.Builder> settings, String... rules) {
    server.call("ACL", "SETUSER", "app", "reset", "on", ">pw", "~*", "&*", "+@all");
    for (String rule : rules) {
      server.call("ACL", "SETUSER", "app", rule);
    }
    return client(builder -> settings.apply(builder.credentials("app", "pw"))).primary();
  }

  /** Returns a view that runs {@code action} after a call's first failure, before its retry. */
  static Redis<String, String> betweenAttempts(Redis<String, String> redis, Runnable action) {
    return redis.withRetry(
        RetryPolicy.defaults()
            .onFailure(
                (error, count) -> {
                  if (count == 1) {
                    action.run();
                  }
                }));
  }

  List<String> ledgers() {
    return strings(server.call("KEYS", LEDGER + "*"));
  }

  List<String> list(String key) {
    return strings(server.call("LRANGE", key, 0, -1));
  }

  static void eventually(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(10)).atMost(PATIENCE).until(condition);
  }

  /** Returns how often the server has run {@code command} in this test. */
  long runsOf(String command) {
    String stats = server.info("commandstats").getOrDefault("cmdstat_" + command, "calls=0,");
    return Long.parseLong(stats.substring("calls=".length(), stats.indexOf(',')));
  }

  /** Runs {@code work} on that many new threads at once, and waits for all. */
  static void inThreads(int count, Runnable work) {
    CompletableFuture.allOf(
            Stream.generate(() -> inThread(work)).limit(count).toArray(CompletableFuture[]::new))
        .join();
  }

  static CompletableFuture<Void> inThread(Runnable work) {
    return CompletableFuture.runAsync(work, task -> new Thread(task).start());
  }

  /** Returns the lines of a resource, less the empty ones and the comments. */
  static List<String> lines(String resource) throws IOException {
    try (InputStream in = WriteRig.class.getResourceAsStream(resource)) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isEmpty() && !line.startsWith("#"))
          .toList();
    }
  }

  static List<String> numbers(long count) {
    return LongStream.range(0, count).mapToObj(Long::toString).toList();
  }

  /** Returns what {@code call} throws, or its future holds, after checking type and outcome. */
  static <E extends Throwable> E assertFails(
      Class<E> type, Outcome outcome, ThrowingCallable call) {
    Throwable thrown = catchThrowable(call);
    Throwable failure = thrown instanceof CompletionException ? thrown.getCause() : thrown;
    assertThat(failure).isInstanceOf(type);
    assertThat(Outcome.of(failure)).as("the outcome of %s", failure).isEqualTo(outcome);
    return type.cast(failure);
  }

  static OutcomeUnknownException assertUnknown(ThrowingCallable call) {
    return assertFails(OutcomeUnknownException.class, Outcome.UNKNOWN, call);
  }

  static ServerErrorException assertServerRefuses(String code, ThrowingCallable call) {
    ServerErrorException error = assertFails(ServerErrorException.class, Outcome.NOT_APPLIED, call);
    assertThat(error.code()).as(error.getMessage()).isEqualTo(code);
    return error;
  }

  private static List<String> strings(Object reply) {
    return ((List<?>) reply).stream().map(String.class::cast).toList();
  }
}
