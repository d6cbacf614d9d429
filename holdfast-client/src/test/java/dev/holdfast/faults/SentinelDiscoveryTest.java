package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.addressOf;
import static dev.holdfast.faults.Checks.clientsOf;
import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.notApplied;
import static dev.holdfast.faults.Checks.portOf;
import static dev.holdfast.faults.Clients.calmGroup;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Address;
import dev.holdfast.AuthenticationException;
import dev.holdfast.ConnectionException;
import dev.holdfast.Holdfast;
import dev.holdfast.NoPrimaryException;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SentinelMode;
import dev.holdfast.SocketOptions;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Finding the primary when the sentinels are dead, wrong, locked or out of reach. */
class SentinelDiscoveryTest {
  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void higherEpochWinsOverMoreSentinels(SentinelMode mode) {
    try (SentinelGroup lagging = calmGroup().replicas(0).sentinels(2).start();
        SentinelGroup newer = atEpochFive().start()) {
      String uri =
          "redis+sentinel://"
              + lagging.sentinels().get(0).address()
              + ","
              + newer.sentinels().get(0).address()
              + "/mymaster";
      try (Clients clients = new Clients(uri, builder -> builder.sentinelMode(mode))) {
        // A sentinel that is slow to answer is not waited for, but its word counts when it comes.
        clients.each(
            client ->
                eventually(
                    () -> assertThat(portOf(client.primary())).isEqualTo(newer.primary().port())));
        clients.each(client -> client.redis().disconnect());
        clients.assertWritesReach(newer.primary());
      }
    }
  }

  @Test
  void epochsThatStartAgainAreFollowed() {
    try (SentinelGroup group = atEpochFive().start();
        RedisServer other = RedisServer.start();
        Clients clients =
            new Clients(
                group.uri(),
                builder -> builder.maxHold(ofMillis(500)).sentinelPollInterval(ofMillis(200)))) {
      clients.assertWritesReach(group.primary());
      RedisServer sentinel = group.sentinels().get(0);

      sentinel.call("SENTINEL", "REMOVE", "mymaster");
      clients.await(
          "connectFailed "
              + sentinel.address()
              + " the sentinel "
              + sentinel.address()
              + " knows no service");
      sentinel.call("SENTINEL", "MONITOR", "mymaster", other.host(), other.port(), 1);

      clients.await("primaryChanged");
      clients.assertWritesReach(other);
    }
  }

  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void deadAndSilentSentinelsAreNotWaitedForAndWithNoneThePrimaryIsKept(SentinelMode mode) {
    SocketOptions forEver = SocketOptions.defaults().withConnectTimeout(Duration.ZERO);
    try (SentinelGroup group = calmGroup().replicas(0).start()) {
      RedisServer primary = group.primary();
      group.sentinels().get(0).freeze();
      group.sentinels().get(1).kill();
      // With no limits, a client that waited for the frozen one would never be built.
      try (Clients clients =
          new Clients(
              group.uri(),
              builder ->
                  builder
                      .sentinelMode(mode)
                      .sentinelSocketOptions(forEver)
                      .sentinelQueryTimeout(Duration.ZERO))) {
        clients.assertWritesReach(primary);

        group.sentinels().get(2).kill();
        clients.assertWritesReach(primary);
        primary.call("CLIENT", "KILL", "USER", "default");
        clients.assertWritesReach(primary);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void clientsComeBackAfterEverythingRestarts(SentinelMode mode) {
    try (SentinelGroup group = calmGroup().replicas(1).sentinels(1).start();
        Clients before = new Clients(group.uri(), builder -> builder.sentinelMode(mode))) {
      RedisServer primary = group.primary();
      List<RedisServer> all =
          Stream.concat(group.nodes().stream(), group.sentinels().stream()).toList();
      before.assertWritesReach(primary);
      all.forEach(RedisServer::kill);
      try (Clients during = new Clients(group.uri(), builder -> builder.sentinelMode(mode))) {
        during.each(
            client ->
                assertThat(
                        notApplied(
                            NoPrimaryException.class,
                            () -> client.primary().withRetry(RetryPolicy.none()).incr("n")))
                    .hasMessageContainingAll("mymaster", group.sentinels().get(0).address()));

        all.forEach(RedisServer::restart);

        before.assertWritesReach(primary);
        during.assertWritesReach(primary);
      }
    }
  }

  @Test
  void sentinelsThatWereLearnedOutliveTheOneThatWasNamed() {
    try (SentinelGroup group = calmGroup().replicas(1).start();
        Clients clients =
            new Clients("redis+sentinel://" + group.sentinels().get(0).address() + "/mymaster")) {
      group
          .sentinels()
          .forEach(sentinel -> eventually(() -> assertThat(clientsOf(sentinel)).hasSize(2)));
      group.sentinels().get(0).kill();

      RedisServer promoted = group.failover();

      clients.await("primaryChanged");
      clients.assertWritesReach(promoted);
    }
  }

  @BothLanes
  void eachSideHasItsOwnCredentialsAndARefusalNamesTheSide(Lane lane) {
    try (SentinelGroup group = small().password("data-pw").sentinelPassword("sentinel-pw").start();
        Holdfast redis = lane.connect(group.uri())) {
      assertThat(redis.primary().incr("n")).isEqualTo(1);

      assertThat(
              notApplied(
                  AuthenticationException.class,
                  () -> lane.builder(group.uri()).sentinelPassword("data-pw").build()))
          .hasMessageContaining("the sentinel " + group.sentinels().get(0).address());
      assertThat(
              notApplied(
                  AuthenticationException.class,
                  () -> lane.builder(group.uri()).password("sentinel-pw").build()))
          .hasMessageContaining("the data node " + group.primary().address());
      assertThat(
              notApplied(
                  AuthenticationException.class,
                  () -> lane.builder(group.uri()).sentinelCredentials(() -> null).build()))
          .hasMessageContainingAll("sentinel", "wants credentials");
    }
  }

  @Test
  void sentinelsWithNoPasswordServeDataNodesThatHaveOne() {
    try (SentinelGroup group = small().password("data-pw").start();
        Clients clients = new Clients(group.uri())) {
      clients.assertWritesReach(group.primary());
    }
  }

  @Test
  void announcedAddressesAreMappedAndErrorsNameThem() {
    try (SentinelGroup group = small().proxies().start();
        Clients clients = Clients.proxied(group, builder -> builder)) {
      RedisServer primary = group.primary();
      FaultProxy proxy = group.proxyOf(primary);
      clients.assertWritesReach(primary);
      assertThat(proxy.openConnections()).isGreaterThanOrEqualTo(2);

      proxy.refuseConnections();
      clients.each(client -> client.redis().disconnect());

      clients.each(
          client ->
              assertThat(
                      notApplied(
                          ConnectionException.class,
                          () -> client.primary().withRetry(RetryPolicy.none()).incr("n")))
                  .hasMessageContainingAll(
                      proxy.address(), "announced address " + primary.address()));
    }
  }

  @ParameterizedTest
  @EnumSource(SentinelMode.class)
  void wrongServiceFailsAtOnceAndListsTheKnownOnes(SentinelMode mode) {
    try (SentinelGroup group = small().serviceName("orders").start()) {
      List<Address> sentinels = List.of(addressOf(group.sentinels().get(0)));
      assertThat(
              notApplied(
                  NoPrimaryException.class,
                  () -> Holdfast.sentinelBuilder("ordres", sentinels).sentinelMode(mode).build()))
          .hasMessageContainingAll("\"ordres\"", "[orders]");
      assertThat(
              notApplied(
                  NoPrimaryException.class,
                  () ->
                      Holdfast.sentinelBuilder("orders", List.of(addressOf(group.primary())))
                          .sentinelMode(mode)
                          .build()))
          .hasMessageContaining("not a sentinel");
    }
  }

  @Test
  void sentinelThatForbidsAQuestionIsNamedWithItsRefusal() {
    try (SentinelGroup group =
        small()
            .sentinelUser("narrow", "pw", "&* +hello +ping +psubscribe +sentinel|master")
            .start()) {
      assertThat(
              notApplied(
                  NoPrimaryException.class,
                  () -> Holdfast.builder(group.uri()).sentinelCredentials("narrow", "pw").build()))
          .hasMessageContaining("NOPERM");
    }
  }

  @Test
  void sentinelThatKnowsTooFewOthersIsIgnored() {
    try (SentinelGroup lonely = atEpochFive().start();
        SentinelGroup pair = small().sentinels(2).start();
        Clients both =
            new Clients(
                "redis+sentinel://"
                    + lonely.sentinels().get(0).address()
                    + ","
                    + pair.sentinels().get(0).address()
                    + "/mymaster",
                builder -> builder.minOtherSentinels(1));
        Clients alone =
            new Clients(
                lonely.uri(), builder -> builder.minOtherSentinels(1).retry(RetryPolicy.none()))) {
      both.await("connectFailed " + lonely.sentinels().get(0).address());
      both.assertWritesReach(pair.primary());
      alone.each(
          client ->
              assertThat(notApplied(NoPrimaryException.class, () -> client.primary().incr("n")))
                  .hasMessageContaining("minOtherSentinels is 1"));
    }
  }

  @Test
  void nodeThatCallsItselfAReplicaIsNotTakenForThePrimary() {
    try (SentinelGroup group = small().start();
        RedisServer other = RedisServer.start()) {
      group.primary().call("REPLICAOF", other.host(), other.port());
      try (Clients clients =
          new Clients(group.uri(), builder -> builder.retry(RetryPolicy.none()))) {
        clients.each(
            client ->
                assertThat(
                        notApplied(
                            NoPrimaryException.class, () -> client.primary().publish("news", "x")))
                    .hasMessageContaining("says that it is a replica"));
      }
    }
  }

  private static SentinelGroup.Builder small() {
    return calmGroup().replicas(0).sentinels(1);
  }

  private static SentinelGroup.Builder atEpochFive() {
    return small().sentinelConfig("sentinel", "config-epoch", "mymaster", 5);
  }
}
