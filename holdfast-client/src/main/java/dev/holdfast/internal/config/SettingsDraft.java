package dev.holdfast.internal.config;

import static dev.holdfast.internal.check.Checks.atLeast;
import static dev.holdfast.internal.check.Checks.positive;
import static dev.holdfast.internal.check.Checks.present;
import static dev.holdfast.internal.check.Checks.zeroOrMore;

import dev.holdfast.Address;
import dev.holdfast.Credentials;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.EventListener;
import dev.holdfast.ReplyLimits;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SentinelMode;
import dev.holdfast.SocketOptions;
import dev.holdfast.Tls;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Settings that are still being chosen, by one thread. It holds every default. Each setter checks
 * its value at once, and {@link #settings()} checks that they agree.
 */
public final class SettingsDraft {
  private final Layout layout;
  private final List<Address> seeds;
  private final @Nullable String service;
  private final List<EventListener> listeners = new ArrayList<>();
  private @Nullable Duration timeout;
  private Duration attemptTimeout = Duration.ZERO;
  private RetryPolicy retry = RetryPolicy.defaults();
  private Delivery delivery = Delivery.AT_MOST_ONCE;
  private Durability durability = Durability.NONE;
  private int database;
  private Supplier<@Nullable Credentials> credentials = () -> null;
  private boolean resp3 = true;
  private SocketOptions socketOptions = SocketOptions.defaults();
  private @Nullable Tls tls;
  private ReplyLimits replyLimits = ReplyLimits.defaults();
  private UnaryOperator<Address> addressMapping = UnaryOperator.identity();
  private int maxPendingCalls = 100_000;
  private long maxPendingBytes = 256L << 20;
  private int maxDedicatedConnections = 64;
  private boolean directLane = true;
  private Duration ledgerTtl = Duration.ofMinutes(15);
  private String ledgerPrefix = "holdfast:ledger:";
  private Duration clusterRefresh = Duration.ofSeconds(30);
  private SentinelMode sentinelMode = SentinelMode.WATCH;
  private Supplier<@Nullable Credentials> sentinelCredentials = () -> null;
  private @Nullable SocketOptions sentinelSocketOptions;
  private Duration sentinelQueryTimeout = Duration.ofSeconds(5);
  private Duration sentinelPollInterval = Duration.ofSeconds(2);
  private Duration maxHold = Duration.ofSeconds(5);
  private int minOtherSentinels;
  private Predicate<Address> replicaFilter = replica -> true;
  private @Nullable String clientName;
  private @Nullable Tls sentinelTls;

  /** Null while the sentinels follow the data nodes. */
  private @Nullable Boolean sentinelsUseTls;

  private SettingsDraft(Layout layout, List<Address> seeds, @Nullable String service) {
    if (present("The list of addresses", seeds).isEmpty()) {
      throw new IllegalArgumentException("At least one address is needed.");
    }
    this.layout = layout;
    this.seeds = seeds.stream().map(seed -> present("An address", seed)).distinct().toList();
    this.service = service;
  }

  public static SettingsDraft fromUri(String uri) {
    return UriParser.parse(uri);
  }

  public static SettingsDraft standalone(Address server) {
    return new SettingsDraft(Layout.STANDALONE, List.of(present("The address", server)), null);
  }

  public static SettingsDraft sentinel(String service, List<Address> sentinels) {
    if (!present("The service", service).matches("\\S+")) {
      throw new IllegalArgumentException(
          "The service must be one word: the name under which the sentinels monitor the primary.");
    }
    return new SettingsDraft(Layout.SENTINEL, sentinels, service);
  }

  public static SettingsDraft cluster(List<Address> nodes) {
    return new SettingsDraft(Layout.CLUSTER, nodes, null);
  }

  public SettingsDraft timeout(Duration timeout) {
    this.timeout = zeroOrMore("timeout", timeout);
    return this;
  }

  public SettingsDraft attemptTimeout(Duration attemptTimeout) {
    this.attemptTimeout = zeroOrMore("attemptTimeout", attemptTimeout);
    return this;
  }

  public SettingsDraft retry(RetryPolicy retry) {
    this.retry = present("retry", retry);
    return this;
  }

  public SettingsDraft delivery(Delivery delivery) {
    this.delivery = present("delivery", delivery);
    return this;
  }

  public SettingsDraft durability(Durability durability) {
    this.durability = present("durability", durability);
    return this;
  }

  public SettingsDraft database(int database) {
    this.database = atLeast("database", database, 0);
    return this;
  }

  public SettingsDraft credentials(Supplier<@Nullable Credentials> credentials) {
    this.credentials = present("credentials", credentials);
    return this;
  }

  public SettingsDraft resp3(boolean resp3) {
    this.resp3 = resp3;
    return this;
  }

  public SettingsDraft socketOptions(SocketOptions socketOptions) {
    this.socketOptions = present("socketOptions", socketOptions);
    return this;
  }

  public SettingsDraft tls(Tls tls) {
    this.tls = present("tls", tls);
    return this;
  }

  public SettingsDraft replyLimits(ReplyLimits replyLimits) {
    this.replyLimits = present("replyLimits", replyLimits);
    return this;
  }

  public SettingsDraft addressMapping(UnaryOperator<Address> addressMapping) {
    this.addressMapping = present("addressMapping", addressMapping);
    return this;
  }

  public SettingsDraft maxPendingCalls(int maxPendingCalls) {
    this.maxPendingCalls = atLeast("maxPendingCalls", maxPendingCalls, 1);
    return this;
  }

  public SettingsDraft maxPendingBytes(long maxPendingBytes) {
    this.maxPendingBytes = atLeast("maxPendingBytes", maxPendingBytes, 1);
    return this;
  }

  public SettingsDraft maxDedicatedConnections(int maxDedicatedConnections) {
    this.maxDedicatedConnections = atLeast("maxDedicatedConnections", maxDedicatedConnections, 1);
    return this;
  }

  public SettingsDraft directLane(boolean directLane) {
    this.directLane = directLane;
    return this;
  }

  public SettingsDraft clusterRefresh(Duration clusterRefresh) {
    this.clusterRefresh = positive("clusterRefresh", clusterRefresh);
    return this;
  }

  public SettingsDraft sentinelMode(SentinelMode sentinelMode) {
    this.sentinelMode = present("sentinelMode", sentinelMode);
    return this;
  }

  public SettingsDraft sentinelCredentials(Supplier<@Nullable Credentials> sentinelCredentials) {
    this.sentinelCredentials = present("sentinelCredentials", sentinelCredentials);
    return this;
  }

  public SettingsDraft sentinelSocketOptions(SocketOptions sentinelSocketOptions) {
    this.sentinelSocketOptions = present("sentinelSocketOptions", sentinelSocketOptions);
    return this;
  }

  public SettingsDraft sentinelQueryTimeout(Duration sentinelQueryTimeout) {
    this.sentinelQueryTimeout = zeroOrMore("sentinelQueryTimeout", sentinelQueryTimeout);
    return this;
  }

  public SettingsDraft sentinelPollInterval(Duration sentinelPollInterval) {
    this.sentinelPollInterval = positive("sentinelPollInterval", sentinelPollInterval);
    return this;
  }

  public SettingsDraft maxHold(Duration maxHold) {
    this.maxHold = positive("maxHold", maxHold);
    return this;
  }

  public SettingsDraft minOtherSentinels(int minOtherSentinels) {
    this.minOtherSentinels = atLeast("minOtherSentinels", minOtherSentinels, 0);
    return this;
  }

  public SettingsDraft sentinelReplicaFilter(Predicate<Address> filter) {
    this.replicaFilter = present("sentinelReplicaFilter", filter);
    return this;
  }

  public SettingsDraft clientName(String clientName) {
    if (!present("clientName", clientName).matches("[!-~]+")) {
      throw new IllegalArgumentException(
          "clientName must be printable ASCII with no spaces, or the server refuses it.");
    }
    this.clientName = clientName;
    return this;
  }

  public SettingsDraft ledgerPrefix(String ledgerPrefix) {
    if (!present("ledgerPrefix", ledgerPrefix).matches("[^{}]+")) {
      throw new IllegalArgumentException(
          "ledgerPrefix must not be empty or hold braces, which would choose a cluster's slot.");
    }
    this.ledgerPrefix = ledgerPrefix;
    return this;
  }

  public SettingsDraft ledgerTtl(Duration ledgerTtl) {
    if (present("ledgerTtl", ledgerTtl).toSeconds() < 1) {
      throw new IllegalArgumentException(
          "ledgerTtl is " + ledgerTtl + ", but must be at least 1 s.");
    }
    this.ledgerTtl = positive("ledgerTtl", ledgerTtl);
    return this;
  }

  public SettingsDraft sentinelTls(Tls sentinelTls) {
    this.sentinelTls = present("sentinelTls", sentinelTls);
    return sentinelsUseTls(true);
  }

  public SettingsDraft sentinelsUseTls(boolean on) {
    this.sentinelsUseTls = on;
    return this;
  }

  public SettingsDraft eventListener(EventListener listener) {
    listeners.add(present("The listener", listener));
    return this;
  }

  /** Returns what has been chosen so far. Later changes to the draft do not reach it. */
  public Settings settings() {
    if (layout == Layout.CLUSTER && database != 0) {
      throw new IllegalArgumentException(
          "Database " + database + " was chosen, but a cluster has only database 0.");
    }
    Tls seedsTls = layout == Layout.SENTINEL ? tlsOfSentinels() : tls;
    if (seedsTls != null && seeds.stream().anyMatch(Address::isUnix)) {
      throw new IllegalArgumentException("TLS was chosen, but a Unix socket does not use it.");
    }
    return new Settings(
        layout,
        seeds,
        endpoint("data node", credentials, database, socketOptions, tls),
        service == null ? null : sentinelSettings(service),
        timeout,
        attemptTimeout,
        retry,
        delivery,
        durability,
        maxPendingCalls,
        maxPendingBytes,
        maxDedicatedConnections,
        ledgerPrefix,
        ledgerTtl,
        clusterRefresh,
        directLane,
        List.copyOf(listeners));
  }

  private SentinelSettings sentinelSettings(String service) {
    SocketOptions socket = sentinelSocketOptions != null ? sentinelSocketOptions : socketOptions;
    return new SentinelSettings(
        service,
        endpoint("sentinel", sentinelCredentials, 0, socket, tlsOfSentinels()),
        sentinelMode,
        sentinelQueryTimeout,
        sentinelPollInterval,
        maxHold,
        minOtherSentinels,
        replicaFilter);
  }

  private @Nullable Tls tlsOfSentinels() {
    if (sentinelsUseTls == null) {
      return tls;
    }
    if (!sentinelsUseTls) {
      return null;
    }
    return sentinelTls != null ? sentinelTls : tls != null ? tls : Tls.defaults();
  }

  private Endpoint endpoint(
      String side,
      Supplier<@Nullable Credentials> credentials,
      int database,
      SocketOptions socket,
      @Nullable Tls tls) {
    return new Endpoint(
        side, credentials, database, clientName, resp3, socket, tls, replyLimits, addressMapping);
  }
}
