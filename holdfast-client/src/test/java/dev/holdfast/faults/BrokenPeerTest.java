package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.inThread;
import static dev.holdfast.faults.Checks.notApplied;
import static dev.holdfast.faults.Checks.unknown;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.Holdfast;
import dev.holdfast.NoPrimaryException;
import dev.holdfast.ProtocolException;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SentinelMode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Peers that do not speak RESP, or stop doing so. With no deadline, only a clear error ends a call.
 */
class BrokenPeerTest {
  static Stream<Arguments> garbage() {
    return Stream.of(Lane.values())
        .flatMap(
            lane ->
                Stream.of(
                    arguments(lane, "speaks HTTP", "HTTP/1.1 400 Bad Request\r\n\r\n"),
                    arguments(lane, "speaks TLS", "\025\003\003\000\002\002\062"),
                    arguments(lane, "withMaxLineBytes", "+" + "x".repeat(2 << 20)),
                    arguments(lane, "withMaxStringBytes", "$99999999999\r\n"),
                    arguments(lane, "withMaxElements", "*2000000000\r\n"),
                    arguments(lane, "withMaxDepth", "*1\r\n".repeat(10_000))));
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("garbage")
  void garbageForAGreetingFailsTheBuild(Lane lane, String hint, String bytes) throws IOException {
    try (Peer peer = new Peer("HELLO", bytes)) {
      assertThat(notApplied(ProtocolException.class, () -> lane.builder(peer.uri()).build()))
          .hasMessageContaining(hint);
    }
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("garbage")
  void garbageForAReplyFailsItsCallAndTheClientCarriesOn(Lane lane, String hint, String bytes)
      throws IOException {
    try (Peer peer = new Peer("broken", bytes);
        Holdfast redis = lane.builder(peer.uri()).timeout(Duration.ZERO).build()) {
      lane.warm(redis);
      assertThat(unknown(ProtocolException.class, () -> redis.primary().incr("broken")))
          .hasMessageContaining(hint);
      lane.warm(redis);
      assertThat(notApplied(ProtocolException.class, () -> redis.primary().get("broken")))
          .hasMessageContaining(hint);
      assertThat(redis.primary().incr("sound")).isEqualTo(1);
    }
  }

  @BothLanes
  void replyThatNobodyAskedForGoesToNobody(Lane lane) throws IOException {
    Recorder events = new Recorder();
    try (Peer peer = new Peer("twice", ":7\r\n:8\r\n");
        Holdfast redis = lane.builder(peer.uri()).eventListener(events).build()) {
      assertThat(redis.primary().incr("twice")).isEqualTo(7);
      eventually(
          () ->
              assertThat(events.all("lost")).anyMatch(event -> event.contains("nobody asked for")));

      lane.warm(redis);
      assertThat(redis.primary().incr("twice")).isEqualTo(7);
      assertThat(redis.primary().incr("sound")).isEqualTo(1);
    }
  }

  @BothLanes
  void pushesBetweenRepliesAreSkipped(Lane lane) throws IOException {
    try (Peer peer = new Peer("pushy", ">2\r\n+invalidate\r\n+k\r\n:7\r\n>1\r\n+more\r\n");
        Holdfast redis = lane.builder(peer.uri()).build()) {
      lane.warm(redis);
      assertThat(redis.primary().incr("pushy")).isEqualTo(7);
      assertThat(redis.primary().incr("sound")).isEqualTo(1);
    }
  }

  @Test
  void sentinelWhoseAnswerMakesNoSenseIsGivenUpAtOnce() throws IOException {
    try (Peer peer = new Peer("SENTINEL", "+nonsense\r\n")) {
      String uri = peer.uri().replace("redis:", "redis+sentinel:") + "/mymaster";
      try (Holdfast redis =
          Holdfast.builder(uri)
              .sentinelMode(SentinelMode.ON_DEMAND)
              .sentinelQueryTimeout(Duration.ZERO)
              .retry(RetryPolicy.none())
              .build()) {
        assertThat(notApplied(NoPrimaryException.class, () -> redis.primary().get("k")))
            .hasMessageContaining("cannot read the answer of the sentinel");
      }
    }
  }

  /** Answers a request that has a certain text with certain bytes, and any other with 1. */
  private static final class Peer implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final String trigger;
    private final String answer;

    Peer(String trigger, String answer) throws IOException {
      this.trigger = trigger;
      this.answer = answer;
      inThread(this::accept).getNow(0);
    }

    String uri() {
      return "redis://127.0.0.1:" + listener.getLocalPort();
    }

    @Override
    public void close() throws IOException {
      listener.close();
    }

    private int accept() {
      for (int id = 1; ; id++) {
        try {
          Socket socket = listener.accept();
          int own = id;
          inThread(() -> serve(socket, own)).getNow(0);
        } catch (IOException closed) {
          return id;
        }
      }
    }

    private int serve(Socket socket, int id) {
      byte[] buffer = new byte[4096];
      try (socket) {
        for (int n = socket.getInputStream().read(buffer);
            n > 0;
            n = socket.getInputStream().read(buffer)) {
          String requests = new String(buffer, 0, n, ISO_8859_1);
          for (String request : requests.split("(?=\\*\\d+\r\n)", -1)) {
            socket.getOutputStream().write(reply(request, id).getBytes(ISO_8859_1));
          }
        }
        return id;
      } catch (IOException hungUp) {
        return id;
      }
    }

    private String reply(String request, int id) {
      if (request.contains(trigger)) {
        return answer;
      }
      if (request.contains("HELLO")) {
        return "%1\r\n+role\r\n+master\r\n";
      }
      if (request.contains("COMMAND")) {
        return "-ERR unknown command\r\n";
      }
      return request.contains("CLIENT") ? ":" + id + "\r\n" : ":1\r\n";
    }
  }
}
