package dev.holdfast;

import static dev.holdfast.Queues.awaitDrained;
import static dev.holdfast.Queues.key;
import static dev.holdfast.Queues.keys;
import static dev.holdfast.Queues.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.testkit.RedisServer;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Keys that another release has written. */
class ListenerFormatTest {
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|(\\S+)");

  private final RedisServer server = RedisServer.start();
  private final Holdfast client = Holdfast.connect(server.uri());
  private final Listener<String> listener =
      Listener.on(client.primary(), "jobs").lease(ofSeconds(1)).build();

  @AfterEach
  void stop() {
    client.close();
    server.close();
  }

  @Test
  void queueInFormatOneDrains() throws IOException {
    load("/queue/format-1.txt");
    assertThat(listener.counts()).hasToString("4 waiting (2 retrying), 4 in flight, 1 dead");
    List<String> handled = new CopyOnWriteArrayList<>();
    listener.start(
        message -> {
          handled.add(message);
          if (message.equals("failed four times")) {
            throw new IOException("And a fifth.");
          }
        });
    awaitDrained(listener);
    until(() -> client.primary().zcard(key("jobs", ":leases")) == 1);
    listener.close();

    assertThat(handled)
        .containsExactlyInAnyOrder(
            "failed once",
            "failed four times",
            "left by twiceredis",
            "waiting 1",
            "waiting 2",
            "twin",
            "twin",
            "in flight");
    assertThat(listener.deadLetters(9).stream().map(letter -> new String(letter, UTF_8)))
        .containsExactlyInAnyOrder("dead letter", "failed four times", "killer");
    assertThat(keys(client.primary(), "*")).containsExactly(key("jobs", ":dead"));
  }

  @Test
  void laterFormatIsRefusedAndLeftAlone() {
    server.call("LPUSH", "jobs", "a");
    server.call("HSET", key("jobs", ":state"), "version", "2");
    server.call("SET", key("jobs", ":retries"), "of another type now");
    server.call("LPUSH", key("jobs", ":dead"), "b");
    assertThatThrownBy(listener::listen).hasMessageContaining("is in format 2");
    assertThatThrownBy(listener::counts).hasMessageContaining("is in format 2");
    assertThatThrownBy(listener::requeueDead).hasMessageContaining("is in format 2");
    assertThat(client.primary().lrange("jobs", 0, -1)).containsExactly("a");
    assertThat(keys(client.primary(), "*")).hasSize(4);
  }

  @Test
  void twinsThatTwoHoldersTookInOneMicrosecondStayTwo() {
    for (String id : List.of("a1", "b2")) {
      String holder = key("jobs", "|processing:00000000000000" + id);
      server.call("RPUSH", holder, "twin");
      server.call("HSET", key("jobs", ":state"), holder, "1 0 1700000000000001-0001/0/0");
      server.call("ZADD", key("jobs", ":leases"), 1, holder);
    }
    List<String> handled = new CopyOnWriteArrayList<>();
    listener.start(handled::add);
    awaitDrained(listener);
    assertThat(handled).containsExactly("twin", "twin");
  }

  private void load(String resource) throws IOException {
    try (InputStream in = getClass().getResourceAsStream(resource)) {
      for (String line : new String(in.readAllBytes(), UTF_8).lines().toList()) {
        if (!line.isBlank() && !line.startsWith("#")) {
          server.call(
              WORD.matcher(line).results().map(m -> m.group(m.group(1) == null ? 2 : 1)).toArray());
        }
      }
    }
  }
}
