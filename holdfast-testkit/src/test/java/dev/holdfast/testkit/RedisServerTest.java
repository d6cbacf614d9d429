package dev.holdfast.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(RedisExtension.class)
class RedisServerTest {
  @Test
  void repliesArePlainJavaValues(RedisServer server) {
    byte[] binary = {0, -1, '\r', '\n'};
    assertThat(server.call("MSET", "text", "é", "binary", binary)).isEqualTo("OK");
    assertThat(server.call("MGET", "text", "absent")).isEqualTo(Arrays.asList("é", null));
    assertThat(server.callBinary("GET", "binary")).isEqualTo(binary);
    assertThat(server.call("INCRBY", "n", 2)).isEqualTo(2L);
    assertThat(server.call("DEBUG", "SLEEP", 0)).isEqualTo("OK");
    assertThatThrownBy(() -> server.call("LPOP", "text"))
        .isInstanceOfSatisfying(
            ErrorReplyException.class, e -> assertThat(e.code()).isEqualTo("WRONGTYPE"));
  }

  @Test
  void restartKeepsTheDataUnlessAskedNotTo(RedisServer server) {
    long pid = server.pid();
    server.call("SET", "k", "v");
    server.restart();
    assertThat(server.pid()).isNotEqualTo(pid);
    assertThat(server.call("GET", "k")).isEqualTo("v");
    server.restartEmpty();
    assertThat(server.call("GET", "k")).isNull();
  }

  @Test
  void persistentServerKeepsItsDataThroughAKill() {
    try (RedisServer server = RedisServer.builder().persistent().start()) {
      server.call("SET", "k", "v");
      server.kill();
      assertThatThrownBy(() -> server.call("PING")).isInstanceOf(UncheckedIOException.class);
      server.restart();
      assertThat(server.call("GET", "k")).isEqualTo("v");
      server.restartEmpty();
      assertThat(server.call("GET", "k")).isNull();
    }
  }

  @Test
  void restartCanReturnWhileTheServerLoads() {
    try (RedisServer server =
        RedisServer.builder()
            .config("key-load-delay", 100_000)
            .config("rdbcompression", "no")
            .start()) {
      server.call("DEBUG", "POPULATE", 60, "key", 512 * 1024);
      server.beginRestart();
      assertThatThrownBy(() -> server.call("GET", "key:1")).hasMessageStartingWith("LOADING");
    }
  }

  @Test
  void frozenServerAnswersOnlyAfterItThaws(RedisServer server) {
    server.freeze();
    try (RawConnection connection = RawConnection.open(server.port())) {
      assertThatThrownBy(() -> connection.timeout(Duration.ofMillis(100)).call("PING"))
          .hasCauseInstanceOf(SocketTimeoutException.class);
    }
    server.thaw();
    assertThat(server.call("PING")).isEqualTo("PONG");
  }

  @Test
  void closeEndsAFrozenProcessAndKeepsItsLog(RedisServer server) {
    ProcessHandle process = ProcessHandle.of(server.pid()).orElseThrow();
    server.freeze();
    server.close();
    assertThat(process.isAlive()).isFalse();
    assertThat(server.log()).contains("Ready to accept connections");
    assertThatThrownBy(server::restart).hasMessageContaining("is closed");
  }

  @Test
  void passwordsOfAnyTextAndAclRulesAreEnforced() {
    String password = "a \"b\"\nport 1 \\é";
    try (RedisServer server =
            RedisServer.builder().password(password).user("app", password, "~a:* +get").start();
        RawConnection connection = RawConnection.open(server.port())) {
      assertThatThrownBy(() -> connection.call("PING")).hasMessageStartingWith("NOAUTH");
      assertThat(connection.call("AUTH", password)).isEqualTo("OK");
      connection.call("AUTH", "app", password);
      assertThat(connection.call("GET", "a:1")).isNull();
      assertThatThrownBy(() -> connection.call("GET", "b:1")).hasMessageStartingWith("NOPERM");
    }
  }

  @Test
  void refusedConfigurationIsReportedWithoutItsSecrets() {
    assertThatThrownBy(() -> RedisServer.builder().config("requirepas", "hunter2").start())
        .hasMessageContaining("requirepas")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void unixSocketAcceptsConnections() throws Exception {
    try (RedisServer server = RedisServer.builder().unixSocket().start();
        SocketChannel channel =
            SocketChannel.open(UnixDomainSocketAddress.of(server.unixSocket()))) {
      assertThat(channel.isConnected()).isTrue();
    }
  }

  @Test
  void certificateIsValidOnlyForItsNames() throws Exception {
    assumeTrue(RedisBinary.get().supportsTls());
    Certificates right = Certificates.generate();
    try (RedisServer good = RedisServer.builder().tls(right).requireClientCertificate().start();
        RedisServer bad = RedisServer.builder().tls(right.withServerNames("x.invalid")).start()) {
      shakeHands(right, good);
      assertThatThrownBy(() -> shakeHands(right, bad))
          .isInstanceOf(SSLHandshakeException.class)
          .hasMessageContaining("subject alternative names");
    }
  }

  @Test
  void replicaThatIsCutOffCatchesUpWhenHealed(RedisServer primary) {
    try (RedisServer replica = RedisServer.builder().replicaOf(primary).start()) {
      replica.cutOffFromPrimary();
      primary.call("SET", "k", "v");
      assertThat(replica.info("replication")).containsEntry("master_link_status", "down");
      assertThat(replica.call("GET", "k")).isNull();
      replica.healReplication();
      replica.awaitCaughtUpWith(primary);
      assertThat(replica.call("GET", "k")).isEqualTo("v");
    }
  }

  @Test
  void binaryHasTheNameAndVersionThatItsServerReports() {
    try (RedisServer server = RedisServer.start()) {
      var info = server.info("server");
      String product = info.getOrDefault("server_name", "redis");
      assertThat(server.binary().product()).isEqualToIgnoringCase(product);
      assertThat(info).containsEntry(product + "_version", server.binary().version());
    }
  }

  @Test
  void embeddedBinaryIsUsedOnRequestOrWhenThePathHasNone(@TempDir Path empty) {
    assertThat(RedisBinary.choose("embedded", null)).isSameAs(RedisBinary.embedded());
    assertThat(RedisBinary.choose(null, empty.toString())).isSameAs(RedisBinary.embedded());
    assertThatThrownBy(() -> RedisBinary.choose(empty.toString(), null))
        .hasMessageContainingAll("HOLDFAST_REDIS_SERVER", "not an executable file");
    try (RedisServer server = RedisServer.builder().binary(RedisBinary.embedded()).start()) {
      assertThat(server.info("server")).containsEntry("redis_version", server.binary().version());
      assertThat(server.binary().isAtLeast(6, 2)).isTrue();
      assertThat(server.binary().isAtLeast(7, 0)).isFalse();
    }
  }

  private static void shakeHands(Certificates certificates, RedisServer server) throws Exception {
    try (SSLSocket socket =
        (SSLSocket)
            certificates
                .sslContext()
                .getSocketFactory()
                .createSocket(server.host(), server.port())) {
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      socket.setSSLParameters(parameters);
      socket.startHandshake();
    }
  }
}
