package dev.holdfast.internal.config;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.Credentials;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.EventListener;
import dev.holdfast.Holdfast;
import dev.holdfast.ReplyLimits;
import dev.holdfast.SentinelMode;
import dev.holdfast.SocketOptions;
import dev.holdfast.Tls;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SettingsDraftTest {
  private final SettingsDraft draft = SettingsDraft.fromUri("redis+sentinel://127.0.0.1/svc/3");

  @Test
  void defaultsAreTheDocumentedOnes() {
    assertThat(draft.settings())
        .returns(null, Settings::timeout)
        .returns(ZERO, Settings::attemptTimeout)
        .returns(Delivery.AT_MOST_ONCE, Settings::delivery)
        .returns(Durability.NONE, Settings::durability)
        .returns(100_000, Settings::maxPendingCalls)
        .returns(268_435_456L, Settings::maxPendingBytes)
        .returns(64, Settings::maxDedicatedConnections)
        .returns("holdfast:ledger:", Settings::ledgerPrefix)
        .returns(Duration.ofMinutes(15), Settings::ledgerTtl)
        .returns(ofSeconds(30), Settings::clusterRefresh);
    assertThat(draft.settings().sentinel())
        .returns(SentinelMode.WATCH, SentinelSettings::mode)
        .returns(ofSeconds(5), SentinelSettings::queryTimeout)
        .returns(ofSeconds(2), SentinelSettings::pollInterval)
        .returns(ofSeconds(5), SentinelSettings::maxHold)
        .returns(0, SentinelSettings::minOtherSentinels);
    assertThat(draft.settings().data().socket())
        .returns(ofSeconds(5), SocketOptions::connectTimeout)
        .returns(ofSeconds(1), SocketOptions::healthCheck)
        .returns(true, SocketOptions::detectsSilentDrops)
        .returns(true, SocketOptions::keepAlive)
        .returns(ofSeconds(1), SocketOptions::keepAliveIdle)
        .returns(ofSeconds(3), SocketOptions::keepAliveInterval)
        .returns(5, SocketOptions::keepAliveProbes)
        .returns(true, SocketOptions::tcpNoDelay);
  }

  @Test
  void sentinelsFollowTheDataNodesUntilTheyAreSetApart() {
    Tls tls = Tls.defaults().withHostNameVerification(false);
    SocketOptions socket = SocketOptions.defaults().withHealthCheck(ZERO);
    draft.tls(tls).socketOptions(socket);
    assertThat(draft.settings().sentinel().endpoint())
        .returns(tls, Endpoint::tls)
        .returns(socket, Endpoint::socket)
        .returns(0, Endpoint::database);

    draft.sentinelTls(Tls.defaults()).sentinelSocketOptions(SocketOptions.defaults());
    assertThat(draft.settings().sentinel().endpoint())
        .returns(Tls.defaults(), Endpoint::tls)
        .returns(SocketOptions.defaults(), Endpoint::socket);
    assertThat(draft.settings().data())
        .returns(tls, Endpoint::tls)
        .returns(socket, Endpoint::socket);
  }

  @Test
  void laterChangesDoNotReachSettingsThatWereMade() {
    EventListener first = new EventListener() {};
    EventListener second = new EventListener() {};
    Settings before = draft.eventListener(first).settings();
    Settings after = draft.eventListener(second).settings();

    assertThat(before.listeners()).containsExactly(first);
    assertThat(after.listeners()).containsExactly(first, second);
  }

  @Test
  void endlessTimeStillFitsInNanoseconds() {
    assertThat(draft.timeout(ChronoUnit.FOREVER.getDuration()).settings().timeout().toNanos())
        .isBetween(Long.MAX_VALUE / 4, Long.MAX_VALUE / 2);
  }

  @Test
  void noTextShowsASecret() {
    record Vault(String password) implements Supplier<Credentials> {
      @Override
      public Credentials get() {
        return Credentials.of("user", password);
      }
    }
    Vault vault = new Vault("secret");

    assertThat(draft.credentials(vault).sentinelCredentials(vault).settings().toString())
        .doesNotContain("secret");
    assertThat(vault.get()).hasToString("Credentials[user, ****]");
  }

  static Stream<Arguments> mistakes() {
    SocketOptions socket = SocketOptions.defaults();
    return Stream.of(
        mistake("timeout is PT-1S", b -> b.timeout(ofSeconds(-1))),
        mistake("retry is null", b -> b.retry(null)),
        mistake("database is -1", b -> b.database(-1)),
        mistake("password is empty", b -> b.password("")),
        mistake("password is null", b -> b.sentinelPassword(null)),
        mistake("username is empty", b -> b.credentials("", "pw")),
        mistake("no spaces", b -> b.clientName("my shop")),
        mistake("maxPendingCalls is 0", b -> b.maxPendingCalls(0)),
        mistake("maxPendingBytes is 0", b -> b.maxPendingBytes(0)),
        mistake("braces", b -> b.ledgerPrefix("{app}:")),
        mistake("at least 1 s", b -> b.ledgerTtl(ofMillis(999))),
        mistake("maxHold is PT0S", b -> b.maxHold(ZERO)),
        mistake(
            "whole seconds",
            b -> b.socketOptions(socket.withKeepAlive(ofMillis(1500), ofSeconds(1), 1))),
        mistake("maxDepth is 0", b -> b.replyLimits(ReplyLimits.defaults().withMaxDepth(0))),
        mistake("At least one address", b -> Holdfast.clusterBuilder(List.of())),
        mistake("one word", b -> Holdfast.sentinelBuilder(" ", List.of())));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void builderRefusesAWrongValueAtOnce(String message, Consumer<Holdfast.Builder> mistake) {
    Holdfast.Builder builder = Holdfast.builder("redis://127.0.0.1");
    assertThatThrownBy(() -> mistake.accept(builder)).hasMessageContaining(message);
  }

  private static Arguments mistake(String message, Consumer<Holdfast.Builder> mistake) {
    return arguments(message, mistake);
  }
}
