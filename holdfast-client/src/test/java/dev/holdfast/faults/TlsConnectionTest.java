package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.failure;
import static dev.holdfast.faults.Checks.notApplied;
import static dev.holdfast.faults.Checks.portOf;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.Address;
import dev.holdfast.ConnectionException;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SocketOptions;
import dev.holdfast.Tls;
import dev.holdfast.testkit.Certificates;
import dev.holdfast.testkit.RedisBinary;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** TLS against real servers. */
class TlsConnectionTest {
  @BeforeAll
  static void needsTls() {
    assumeTrue(RedisBinary.get().supportsTls());
  }

  @BothLanes
  void privateAuthorityIsTrustedOnlyWhenGiven(Lane lane) {
    try (RedisServer server = RedisServer.builder().tls().start();
        Holdfast redis = lane.builder(server.uri()).tls(trusting(server.certificates())).build()) {
      String large = "x".repeat(3 << 20);
      IntStream.range(0, 100).forEach(i -> redis.primary().incr("n"));
      redis.primary().set("large", large);
      server.restart();
      assertThat(redis.primary().get("n")).isEqualTo("100");
      assertThat(large.equals(redis.primary().get("large"))).isTrue();

      assertThat(notApplied(ConnectionException.class, () -> lane.builder(server.uri()).build()))
          .hasMessageContaining("certif");
    }
  }

  @BothLanes
  void hostNameIsVerifiedUnlessSwitchedOff(Lane lane) {
    Certificates other = Certificates.generate("other.invalid");
    try (RedisServer server = RedisServer.builder().tls(other).start();
        Holdfast lax =
            lane.builder(server.uri())
                .tls(trusting(other).withHostNameVerification(false))
                .build()) {
      assertThat(lax.primary().incr("n")).isEqualTo(1);
      for (Tls strict : List.of(trusting(other), Tls.of(other.sslContext()))) {
        assertThat(
                notApplied(
                    ConnectionException.class,
                    () -> lane.builder(server.uri()).tls(strict).build()))
            .hasMessageContaining("subject alternative names");
      }
    }
  }

  @Test
  void builderSwitchesTlsToSentinelsEitherWayWhateverTheUriSays() {
    try (SentinelGroup group = Clients.calmGroup().sentinels(1).replicas(1).tls().start()) {
      Tls tls = trusting(group.certificates());
      try (Holdfast on =
          Holdfast.builder(group.uri() + "?sentinelTls=false")
              .tls(tls)
              .sentinelsUseTls(true)
              .build()) {
        assertThat(on.primary().ping()).isEqualTo("PONG");
      }
      Holdfast.Builder off = Holdfast.builder(group.uri()).tls(tls).sentinelsUseTls(false);
      assertThat(failure(HoldfastException.class, () -> firstCall(off)))
          .hasMessageContaining(group.sentinels().get(0).address());
    }
  }

  @Test
  void clientCertificateIsShownToNodesAndSentinels() {
    try (SentinelGroup group =
        Clients.calmGroup().sentinels(1).replicas(1).tls().requireClientCertificate().start()) {
      Certificates files = group.certificates();
      Tls known =
          trusting(files).withClientCertificate(files.clientCertificate(), files.clientKey());
      try (Clients clients = new Clients(group.uri(), builder -> builder.tls(known))) {
        clients.assertWritesReach(group.primary());
        clients.each(
            client ->
                assertThat(portOf(client.replica())).isEqualTo(group.replicas().get(0).port()));
      }
      assertThat(
              failure(
                  HoldfastException.class,
                  () ->
                      firstCall(
                          Holdfast.builder(group.uri()).tls(known).sentinelTls(trusting(files)))))
          .hasMessageContaining(group.sentinels().get(0).address());
      assertThat(
              failure(
                  HoldfastException.class,
                  () ->
                      firstCall(
                          Holdfast.builder(group.uri()).tls(trusting(files)).sentinelTls(known))))
          .hasMessageContaining(group.primary().address());
    }
  }

  @Test
  void newPrimaryMustHaveItsOwnNameInItsCertificate() {
    Certificates files = Certificates.generate("127.0.0.1");
    try (SentinelGroup group = Clients.calmGroup().sentinels(1).replicas(1).tls(files).start()) {
      int next = group.replicas().get(0).port();
      UnaryOperator<Address> misnamed =
          address -> address.port() == next ? Address.of("localhost", next) : address;
      try (Clients right = new Clients(group.uri(), builder -> builder.tls(trusting(files)));
          Clients wrong =
              new Clients(
                  group.uri(), builder -> builder.tls(trusting(files)).addressMapping(misnamed))) {
        wrong.assertWritesReach(group.primary());
        RedisServer promoted = group.failover();

        right.await("primaryChanged");
        right.assertWritesReach(promoted);
        wrong.await("primaryChanged");
        wrong.each(
            client ->
                assertThat(notApplied(ConnectionException.class, () -> client.primary().incr("n")))
                    .hasMessageContaining("matching localhost"));
      }
    }
  }

  @Test
  void plainClientOfATlsServerIsToldOfTls() {
    try (RedisServer server = RedisServer.builder().tls().start()) {
      assertThat(
              failure(
                  HoldfastException.class,
                  () -> firstCall(Holdfast.builder("redis://" + server.address()))))
          .hasMessageContainingAll(server.address(), "TLS");
    }
  }

  @Test
  void tlsClientOfAPlainServerIsToldOfTls() {
    SocketOptions quick = SocketOptions.defaults().withConnectTimeout(ofMillis(500));
    try (RedisServer server = RedisServer.start()) {
      assertThat(
              failure(
                  HoldfastException.class,
                  () ->
                      firstCall(
                          Holdfast.builder("rediss://" + server.address()).socketOptions(quick))))
          .hasMessageContainingAll(server.address(), "TLS");
    }
  }

  private static void firstCall(Holdfast.Builder builder) {
    try (Holdfast redis = builder.retry(RetryPolicy.none()).build()) {
      redis.primary().get("k");
    }
  }

  private static Tls trusting(Certificates certificates) {
    return Tls.defaults().withTrustedCertificates(certificates.caCertificate());
  }
}
