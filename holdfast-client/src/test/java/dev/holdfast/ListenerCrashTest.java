package dev.holdfast;

import static dev.holdfast.Queues.awaitDrained;
import static dev.holdfast.Queues.key;
import static dev.holdfast.Queues.keys;
import static dev.holdfast.Queues.push;
import static dev.holdfast.Queues.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Listeners in processes that die. */
class ListenerCrashTest {
  private static final int ROUNDS = 10;
  private static final int PUSHES = 100;
  private static final int BATCH = 100;

  @TempDir Path directory;
  private final List<Process> processes = new ArrayList<>();

  @AfterEach
  void stop() throws InterruptedException {
    for (Process process : processes) {
      process.destroyForcibly().waitFor();
    }
  }

  @Test
  void messageThatKillsItsProcessIsSetAsideAlone() throws IOException {
    try (RedisServer server = RedisServer.start();
        Holdfast client = Holdfast.connect(server.uri())) {
      List<String> innocent = List.of("slow 1", "slow 2", "slow 3", "later 1", "later 2");
      push(client.primary(), "jobs", innocent.subList(0, 3));
      client.primary().lpush("jobs", "deadly");
      push(client.primary(), "jobs", innocent.subList(3, 5));
      Listener<String> queue = Listener.on(client.primary(), "jobs").build();
      until(
          () -> {
            if (processes.stream().noneMatch(Process::isAlive)) {
              processes.add(
                  ListenerProcess.start(directory, server.uri(), ofSeconds(1), false, Map.of()));
            }
            QueueCounts counts = queue.counts();
            return counts.waiting() + counts.inFlight() == 0;
          });
      assertThat(queue.deadLetters(9)).containsExactly("deadly".getBytes(UTF_8));
      assertThat(ListenerProcess.handled(directory))
          .containsAll(innocent)
          .filteredOn("deadly"::equals)
          .hasSize(ListenerProcess.MAX_ATTEMPTS);
    }
  }

  @Test
  void noAcknowledgedPushIsLostToKillsCutRepliesFailingHandlersAndAFailover() throws Exception {
    try (SentinelGroup group = SentinelGroup.builder().proxies().downAfter(ofSeconds(3)).start();
        Holdfast client =
            Holdfast.builder(group.uri())
                .durability(Durability.allReplicas(1))
                .delivery(Delivery.AT_LEAST_ONCE)
                .timeout(ofMinutes(1))
                .build()) {
      Redis<String, String> redis = client.primary();
      for (int i = 0; i < 3; i++) {
        spawn(group);
      }
      until(() -> redis.zcard(key("jobs", ":leases")) == 3);

      Set<String> acknowledged = new HashSet<>();
      for (int round = 0; round < ROUNDS; round++) {
        List<String> messages = messages(round);
        RedisServer primary = group.primary();
        for (int i = 0; i < PUSHES; i++) {
          List<String> batch = messages.subList(i * BATCH, (i + 1) * BATCH);
          push(redis, "jobs", batch);
          acknowledged.addAll(batch);
          if (i % 25 == 10) {
            group.proxyOf(group.primary()).cutReplyAfter(i - 10, "|processing:").await();
          }
          if (round == ROUNDS / 2 && i == PUSHES / 2) {
            primary.kill();
            push(redis, "jobs", List.of("during the failover"));
            acknowledged.add("during the failover");
            assertThat(group.awaitPrimaryChange(primary)).isNotEqualTo(primary);
          }
        }
        if (round % 3 == 1) {
          killWhoeverHas(messages.get(messages.size() - 500));
          spawn(group);
        }
      }

      Listener<String> queue = Listener.on(redis, "jobs").build();
      awaitDrained(queue);
      Set<String> handled = new HashSet<>(ListenerProcess.handled(directory));
      Set<String> dead = new HashSet<>();
      queue.deadLetters(Integer.MAX_VALUE).forEach(letter -> dead.add(new String(letter, UTF_8)));
      assertThat(acknowledged.size()).isGreaterThan(100_000);
      assertThat(acknowledged.stream().filter(m -> !handled.contains(m) && !dead.contains(m)))
          .isEmpty();
      assertThat(dead.stream().filter(m -> m.startsWith("hopeless"))).hasSize(100);
      assertThat(dead).allMatch(m -> m.startsWith("hopeless") || m.startsWith("shaky"));
      assertThat(keys(redis, "*|processing*")).isEmpty();
    }
  }

  private static List<String> messages(int round) {
    int size = PUSHES * BATCH;
    List<String> messages = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      String kind = i % 1000 == 7 ? "hopeless" : i % 100 == 3 ? "shaky" : "plain";
      messages.add((round % 3 == 1 && i == size - 500 ? "stall" : kind) + " " + (round * size + i));
    }
    return messages;
  }

  private void spawn(SentinelGroup group) throws IOException {
    processes.add(
        ListenerProcess.start(
            directory, group.proxiedUri(), ofSeconds(3), true, group.addressMap()));
  }

  /** The process is stuck on that message, so that the kill is sure to strand something. */
  private void killWhoeverHas(String message) throws IOException, InterruptedException {
    Path file = ListenerProcess.stalled(directory, message);
    until(() -> Files.exists(file) && Files.size(file) > 0);
    long pid = Long.parseLong(Files.readString(file));
    processes.stream()
        .filter(p -> p.pid() == pid)
        .findFirst()
        .orElseThrow()
        .destroyForcibly()
        .waitFor();
  }
}
