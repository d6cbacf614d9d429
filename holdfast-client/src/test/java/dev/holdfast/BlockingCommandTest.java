package dev.holdfast;

import static dev.holdfast.Clusters.LONG;
import static dev.holdfast.Clusters.patiently;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.command.KeyValue;
import dev.holdfast.command.XReadOptions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BlockingCommandTest extends OneServer {
  @Test
  void blockedCommandsDelayNoOtherCommandOfTheirThread() {
    CompletableFuture<?> pop = redis.async().bzpopmin(Duration.ZERO, "z");
    CompletableFuture<?> read =
        redis.async().xread(Map.of("s", "0"), XReadOptions.defaults().block(LONG));
    patiently().until(() -> blockedClients() == 2);
    assertThat(redis.incr("n")).isEqualTo(1);
    assertThat(List.of(pop, read)).noneMatch(CompletableFuture::isDone);

    redis.call("ZADD", "z", 1, "m");
    redis.call("XADD", "s", "*", "f", "v");
    assertThat(List.of(pop.join(), read.join())).doesNotContainNull();
  }

  @Test
  void poolIsBoundedAndItsConnectionsAreUsedAgain() {
    try (Holdfast own = Holdfast.builder(proxy.uri()).maxDedicatedConnections(2).build()) {
      int before = proxy.acceptedConnections();
      List<CompletableFuture<KeyValue<String, String>>> pops =
          IntStream.range(0, 5).mapToObj(i -> own.primary().async().blpop(LONG, "q")).toList();
      patiently().until(() -> blockedClients() == 2);
      Redis<String, String> brief = own.primary().withTimeout(Duration.ofMillis(50));
      assertThatThrownBy(() -> brief.blpop(Duration.ofMillis(10), "q"))
          .isInstanceOf(CallTimeoutException.class)
          .hasMessageContaining("maxDedicatedConnections");

      server.call("RPUSH", "q", 1, 2, 3, 4, 5);
      assertThat(pops.stream().map(pop -> pop.join().value()))
          .containsOnly("1", "2", "3", "4", "5");
      assertThat(proxy.acceptedConnections() - before).isEqualTo(2);
    }
  }

  @Test
  void blockTimeCountsNeitherAgainstTheTimeoutNorAsSilence() {
    redis.blpop(Duration.ofMillis(10), "q");
    assertThat(redis.withTimeout(Duration.ofSeconds(2)).blpop(Duration.ofSeconds(3), "q")).isNull();
    assertThat(Clusters.calls(server, "blpop")).isEqualTo(2);
  }

  @Test
  void silentDropIsFoundOnceTheBlockTimeHasPassed() {
    redis.blpop(Duration.ofMillis(10), "q");
    proxy.goSilent();
    assertThatThrownBy(() -> redis.withTimeout(LONG).blpop(Duration.ofMillis(200), "q"))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("went silent");
  }

  @Test
  void cancelEndsThePopOnTheServer() {
    CompletableFuture<?> pop = redis.async().blpop(Duration.ZERO, "q");
    patiently().until(() -> blockedClients() == 1);
    pop.cancel(true);
    assertThat(Outcome.of(pop.handle((value, failure) -> failure).join()))
        .isEqualTo(Outcome.UNKNOWN);
    assertThatNoPopIsLeft();
  }

  @Test
  void interruptEndsThePopOnTheServerAndKeepsTheFlag() throws Exception {
    FutureTask<Boolean> task =
        new FutureTask<>(
            () -> {
              assertThatThrownBy(() -> redis.blpop(Duration.ZERO, "q"))
                  .isInstanceOf(OutcomeUnknownException.class)
                  .hasCauseInstanceOf(CallInterruptedException.class);
              return Thread.interrupted();
            });
    Thread thread = new Thread(task);
    thread.start();
    patiently().until(() -> blockedClients() == 1);
    thread.interrupt();
    assertThat(task.get()).isTrue();
    assertThatNoPopIsLeft();
  }

  @Test
  void closeEndsThePopOnTheServer() {
    CompletableFuture<?> pop = redis.async().blpop(Duration.ZERO, "q");
    patiently().until(() -> blockedClients() == 1);
    client.close();
    assertThatThrownBy(pop::join).hasRootCauseInstanceOf(ClientClosedException.class);
    patiently().until(() -> blockedClients() == 0);
  }

  @Test
  void elementThatStillArrivesGoesToTheListener() throws Exception {
    BlockingQueue<String> rescued = new LinkedBlockingQueue<>();
    EventListener listener =
        new EventListener() {
          @Override
          public void abandonedPop(String command, Reply reply) {
            rescued.add(command + " " + reply.asList().get(1).asString());
          }
        };
    // Not through the proxy, which passes no reply to a client that has hung up.
    try (Holdfast own = Holdfast.builder(server.uri()).eventListener(listener).build()) {
      CompletableFuture<?> pop = own.primary().async().blpop(Duration.ZERO, "q");
      patiently().until(() -> blockedClients() == 1);
      // On the I/O thread, so that the element is popped but not yet read when the cancel comes.
      own.primary()
          .engine
          .loop()
          .execute(
              () -> {
                server.call("RPUSH", "q", "precious");
                pop.cancel(true);
              });
      assertThat(rescued.poll(60, SECONDS)).isEqualTo("BLPOP precious");
      assertThat(pop).isCancelled();
    }
  }

  @Test
  void pipelineRefusesItAndATransactionRunsItWithoutBlocking() {
    Batch<String, String> pipeline = redis.pipeline();
    pipeline.blpop(LONG, "q");
    assertThatThrownBy(pipeline::execute).hasMessageContaining("connection of its own");

    Batch<String, String> transaction = redis.transaction();
    transaction.blpop(Duration.ZERO, "q");
    assertThat(transaction.execute()).containsOnlyNulls();
  }

  private void assertThatNoPopIsLeft() {
    patiently().until(() -> blockedClients() == 0);
    redis.rpush("q", "x");
    assertThat(redis.blpop(LONG, "q").value()).isEqualTo("x");
  }
}
