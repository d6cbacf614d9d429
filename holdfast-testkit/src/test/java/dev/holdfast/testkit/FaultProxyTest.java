package dev.holdfast.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.EOFException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FaultProxyTest {
  private static final RedisServer server = RedisServer.start();

  private final FaultProxy proxy = FaultProxy.start(server);
  private final RawConnection client = RawConnection.open(proxy.port());

  @BeforeEach
  void beginEmpty() {
    client.call("FLUSHALL");
  }

  @AfterEach
  void closeProxy() {
    client.close();
    proxy.close();
  }

  @AfterAll
  static void closeServer() {
    server.close();
  }

  @Test
  void requestWhoseReplyIsLostHasRunAndOtherRequestsDoNotUseUpTheTrap() {
    Trap trap = proxy.loseNextReply("INCR");
    assertThat(client.call("PING")).isEqualTo("PONG");
    assertThat(trap.hasSprung()).isFalse();

    assertThatThrownBy(() -> client.call("INCR", "n")).isInstanceOf(UncheckedIOException.class);

    assertThat(trap.hasSprung()).isTrue();
    assertThat(server.call("GET", "n")).isEqualTo("1");
    assertThat(callAnew("INCR", "n")).isEqualTo(2L);
  }

  @Test
  void requestInPiecesRunsWholeThoughAnEarlierReplyComesFirst() throws Exception {
    proxy.loseNextReply("SET");
    try (Socket socket = new Socket(proxy.host(), proxy.port())) {
      write(socket, "*2\r\n$4\r\nINCR\r\n$1\r\nn\r\n*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$2\r\na");
      await().until(() -> "1".equals(server.call("GET", "n")));
      write(socket, "b\r\n");
      assertThat(socket.getInputStream().readAllBytes()).isEmpty();
    }
    assertThat(server.call("GET", "k")).isEqualTo("ab");
  }

  @Test
  void replyIsCutAfterTheGivenBytes() throws Exception {
    proxy.cutReplyAfter(3);
    try (Socket socket = new Socket(proxy.host(), proxy.port())) {
      write(socket, "PING\r\n");
      assertThat(socket.getInputStream().readAllBytes()).asString().isEqualTo("+PO");
    }
  }

  @Test
  void heldRequestReachesTheServerAfterItsRetry() {
    String large = "x".repeat(500_000);
    HeldRequest held = proxy.holdNextRequest("RPUSH");
    assertThatThrownBy(() -> client.call("RPUSH", "list", large))
        .hasCauseInstanceOf(EOFException.class);
    assertThat(callAnew("RPUSH", "list", "retry")).isEqualTo(1L);
    proxy.resetConnections();

    assertThat(held.deliver()).isEqualTo(":2\r\n");

    assertThat(server.call("LINDEX", "list", 1)).isEqualTo(large);
    assertThatThrownBy(held::deliver).hasMessageContaining("delivered before");
  }

  @Test
  void resetEndsOpenConnectionsAndCountsFollow() {
    assertThat(proxy.openConnections()).isEqualTo(1);
    proxy.resetConnections();
    assertThatThrownBy(client::read).isInstanceOf(UncheckedIOException.class);
    assertThat(callAnew("PING")).isEqualTo("PONG");
    assertThat(proxy.acceptedConnections()).isEqualTo(2);
    await().until(() -> proxy.openConnections() == 0);
  }

  @Test
  void delayedRepliesComeLateAndInOrder() {
    proxy.delayReplies(Duration.ofMillis(100));
    long start = System.nanoTime();
    assertThat(client.call("INCR", "n")).isEqualTo(1L);
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(99));

    proxy.delayReplies(Duration.ofHours(1));
    client.send("INCR", "n");
    await().until(() -> "2".equals(server.call("GET", "n")));
    proxy.heal();
    assertThat(client.call("INCR", "n")).isEqualTo(2L);
    assertThat(client.read()).isEqualTo(3L);
  }

  @Test
  void silenceSwallowsOpenConnectionsWhileNewOnesWork() {
    proxy.goSilent();
    assertThatThrownBy(() -> client.timeout(Duration.ofMillis(100)).call("INCR", "n"))
        .hasCauseInstanceOf(SocketTimeoutException.class);
    assertThat(callAnew("GET", "n")).isNull();
  }

  @Test
  void fullSilenceSwallowsNewConnectionsUntilHealed() {
    proxy.goFullySilent();
    try (RawConnection fresh = RawConnection.open(proxy.port())) {
      assertThatThrownBy(() -> fresh.timeout(Duration.ofMillis(100)).call("PING"))
          .hasCauseInstanceOf(SocketTimeoutException.class);
    }
    proxy.heal();
    assertThatThrownBy(() -> client.call("PING"))
        .cause()
        .isInstanceOfAny(SocketException.class, EOFException.class);
    assertThat(callAnew("PING")).isEqualTo("PONG");
  }

  @Test
  void refusalSparesOpenConnectionsAndEndsWhenHealed() {
    proxy.refuseConnections();
    assertThatThrownBy(() -> callAnew("PING")).hasCauseInstanceOf(ConnectException.class);
    assertThat(client.call("PING")).isEqualTo("PONG");
    proxy.heal();
    assertThat(callAnew("PING")).isEqualTo("PONG");
  }

  @Test
  void newConnectionsFollowARetarget() {
    try (RedisServer other = RedisServer.start()) {
      other.call("SET", "where", "other");
      proxy.retarget(other);
      assertThat(callAnew("GET", "where")).isEqualTo("other");
      assertThat(client.call("GET", "where")).isNull();
    }
  }

  private static void write(Socket socket, String text) throws Exception {
    socket.getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
  }

  private Object callAnew(Object... command) {
    try (RawConnection connection = RawConnection.open(proxy.port())) {
      return connection.call(command);
    }
  }
}
