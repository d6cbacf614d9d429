package dev.holdfast.testkit;

import java.time.Duration;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A primary, its replicas, and the sentinels that watch them: one, two and three by default.
 *
 * <pre>{@code
 * try (SentinelGroup group = SentinelGroup.start()) {
 *   RedisServer old = group.primary();
 *   old.kill();
 *   RedisServer promoted = group.awaitPrimaryChange(old);
 * }
 * }</pre>
 *
 * <p>Methods that wait leave out the servers that are killed or frozen. Thread-safe.
 */
public final class SentinelGroup extends ServerGroup {
  private final String serviceName;
  private volatile int lastKnownPrimaryPort;

  private SentinelGroup(String serviceName) {
    this.serviceName = serviceName;
  }

  /** Starts a group with the defaults, and returns when it is ready for a failover. */
  public static SentinelGroup start() {
    return builder().start();
  }

  /** A builder, for anything but the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** The name under which the sentinels know the primary. */
  public String serviceName() {
    return serviceName;
  }

  /**
   * The primary that the sentinel with the highest epoch names, which may be dead. When no sentinel
   * answers, the one that this object last heard of.
   */
  public RedisServer primary() {
    newest(views()).ifPresent(view -> lastKnownPrimaryPort = view.primaryPort());
    return serverAt(lastKnownPrimaryPort);
  }

  /** Every data node but the {@link #primary()}, running or not. */
  public List<RedisServer> replicas() {
    return nodesBut(primary());
  }

  /** The sentinels, running or not, always in the same order. */
  public List<RedisServer> sentinels() {
    return servers().stream().filter(server -> server.config().sentinel).toList();
  }

  /**
   * Runs {@code SENTINEL FAILOVER}, and returns the new primary once every sentinel names it. The
   * old one calls itself a primary for some 10 s more, and could be promoted again with stale data:
   * call {@link #awaitSettled()} between failovers.
   */
  public RedisServer failover() {
    RedisServer old = primary();
    beginFailover();
    return awaitPrimaryChange(old);
  }

  /**
   * Sends {@code SENTINEL FAILOVER}, and returns the sentinel that has accepted it. It tries again
   * while another failover runs, or no replica is fit.
   */
  public RedisServer beginFailover() {
    return Wait.forValue(
        "a sentinel to accept a failover",
        () -> {
          List<SentinelView> views = views();
          if (views.stream().anyMatch(SentinelView::isFailingOver)) {
            return Optional.empty();
          }
          Optional<RedisServer> leader = newest(views).map(SentinelView::sentinel);
          leader.ifPresent(sentinel -> sentinel.call("SENTINEL", "FAILOVER", serviceName));
          return leader;
        });
  }

  /** Waits until every sentinel names the same primary, other than this one, and returns it. */
  public RedisServer awaitPrimaryChange(RedisServer old) {
    checkMember(old);
    lastKnownPrimaryPort =
        Wait.forValue(
            "the sentinels to replace " + old,
            () -> {
              List<Integer> ports =
                  views().stream().map(SentinelView::primaryPort).distinct().toList();
              return ports.size() == 1 && ports.get(0) != old.port()
                  ? Optional.of(ports.get(0))
                  : Optional.empty();
            });
    return serverAt(lastKnownPrimaryPort);
  }

  /** Waits until every replica has all that the primary has written so far. */
  public void awaitReplicasCaughtUp() {
    RedisServer primary = primary();
    running(nodesBut(primary)).forEach(replica -> replica.awaitCaughtUpWith(primary));
  }

  /**
   * Waits until the group is ready for a failover: the sentinels agree on a healthy primary and see
   * each other, and every other node is its replica and has caught up.
   */
  public void awaitSettled() {
    Wait.until("the sentinels to see a healthy primary with linked replicas", this::isSettled);
    awaitReplicasCaughtUp();
  }

  /**
   * Keeps all later writes of the primary from its replicas, so that killing it loses them. The
   * sentinels will still promote a replica if the primary fails within nine times {@link
   * Builder#downAfter}. The new primary replicates as usual.
   */
  public void cutOffReplicas() {
    primary().cutOffReplicas();
  }

  /** Calls {@link RedisServer#healReplication()} on every data node. */
  public void healReplication() {
    running(nodes()).forEach(RedisServer::healReplication);
  }

  /** Records the sentinels' events from now on. */
  public SentinelEvents watchEvents() {
    return watchEvents(event -> {});
  }

  /** Like {@link #watchEvents()}, and calls the listener, on one thread for each sentinel. */
  public SentinelEvents watchEvents(Consumer<SentinelEvent> listener) {
    SentinelEvents events = new SentinelEvents(listener);
    onClose(events::close);
    events.watch(sentinels());
    return events;
  }

  @Override
  public String toString() {
    return "Sentinel group " + serviceName + " at " + join(sentinels(), RedisServer::address);
  }

  @Override
  String uri(Function<RedisServer, String> address) {
    String password = sentinels().get(0).config().password;
    return nodes().get(0).config().uriPrefix("+sentinel")
        + join(sentinels(), address)
        + "/"
        + NodeConfig.percentEncode(serviceName)
        + (password == null ? "" : "?sentinelPassword=" + NodeConfig.percentEncode(password));
  }

  private List<RedisServer> nodesBut(RedisServer primary) {
    return nodes().stream().filter(node -> !node.equals(primary)).toList();
  }

  private List<SentinelView> views() {
    return ask(sentinels(), sentinel -> SentinelView.of(sentinel, serviceName)).toList();
  }

  private static Optional<SentinelView> newest(List<SentinelView> views) {
    return views.stream().max(Comparator.comparingLong(SentinelView::epoch));
  }

  private boolean isSettled() {
    List<RedisServer> sentinels = running(sentinels());
    List<SentinelView> views = views();
    if (views.isEmpty() || views.size() < sentinels.size()) {
      return false;
    }
    RedisServer primary = serverAt(views.get(0).primaryPort());
    List<RedisServer> replicas = running(nodesBut(primary));
    return views.stream()
            .allMatch(
                view ->
                    view.seesHealthyPrimary(primary)
                        && replicas.stream().allMatch(view::seesLinkedReplica)
                        && sentinels.stream().allMatch(view::seesSentinel))
        && primary.isPrimary();
  }

  /**
   * Settings for a group. The inherited ones are for its data nodes, but the program and TLS are
   * also the sentinels'. Not thread-safe; it can start many groups.
   */
  public static final class Builder extends GroupBuilder<Builder> {
    private final NodeConfig sentinelLines = new NodeConfig();
    private int replicas = 2;
    private int sentinels = 3;
    private int quorum;
    private String serviceName = "mymaster";
    private @Nullable String sentinelPassword;
    private int downAfterMillis = 1000;
    private int failoverTimeoutMillis = 5000;

    private Builder() {}

    @Override
    Builder self() {
      return this;
    }

    /** The number of replicas. The default is 2. */
    public Builder replicas(int count) {
      replicas = atLeast(0, count, "replicas");
      return this;
    }

    /** The number of sentinels. The default is 3. */
    public Builder sentinels(int count) {
      sentinels = atLeast(1, count, "sentinels");
      return this;
    }

    /** How many sentinels must find the primary down. The default is a majority. */
    public Builder quorum(int count) {
      quorum = atLeast(1, count, "quorum");
      return this;
    }

    /** The name of the service. The default is {@code mymaster}. */
    public Builder serviceName(String name) {
      // Sentinels write it unquoted into their configuration, and between commas to each other.
      if (!name.matches("[^\\s,\"']+")) {
        throw new IllegalArgumentException(
            "A service name is one word, with no comma or quote: '" + name + "'");
      }
      serviceName = name;
      return this;
    }

    /** The password of the sentinels' default user. The default is none. */
    public Builder sentinelPassword(String password) {
      sentinelPassword = password;
      return this;
    }

    /** Like {@link #user}, on the sentinels. */
    public Builder sentinelUser(String name, String password, String... rules) {
      sentinelLines.addUser(name, password, rules);
      return this;
    }

    /** Like {@link #config}, for {@code sentinel.conf}. */
    public Builder sentinelConfig(String directive, Object... values) {
      sentinelLines.add(directive, values);
      return this;
    }

    /** Announces every server as {@code localhost}, not as {@code 127.0.0.1}. */
    public Builder announceHostnames() {
      node.host = "localhost";
      return this;
    }

    /** How long a node may be silent before a sentinel finds it down. The default is 1 s. */
    public Builder downAfter(Duration duration) {
      downAfterMillis = millis(duration, "downAfter");
      return this;
    }

    /** The {@code failover-timeout}, 5 s by default. A split vote is repeated after twice that. */
    public Builder failoverTimeout(Duration duration) {
      failoverTimeoutMillis = millis(duration, "failoverTimeout");
      return this;
    }

    /**
     * Starts the group, and returns when it is ready for a failover.
     *
     * @throws IllegalStateException with a server's log, if it refuses its configuration
     */
    public SentinelGroup start() {
      SentinelGroup group = new SentinelGroup(serviceName);
      group.startBy(
          () -> {
            RedisServer primary = group.add(1, node, proxied).get(0);
            group.lastKnownPrimaryPort = primary.port();
            startNodes(primary, group.add(replicas, node, proxied));
            // Sentinels come last: they read a replica's state at once, and then only every 10 s.
            group.add(sentinels, sentinelConfig(primary, group.nodesBut(primary)), proxied);
            startSentinels(group.sentinels());
            group.awaitSettled();
          });
      return group;
    }

    private static void startNodes(RedisServer primary, List<RedisServer> replicas) {
      RedisServer.launch(List.of(primary));
      replicas.forEach(r -> r.config().add("replicaof", primary.host(), primary.port()));
      RedisServer.launch(replicas);
      replicas.forEach(replica -> replica.awaitCaughtUpWith(primary));
    }

    private NodeConfig sentinelConfig(RedisServer primary, List<RedisServer> replicas) {
      NodeConfig config = node.copyTransport();
      config.sentinel = true;
      config.password = sentinelPassword;
      if (!node.host.equals(Port.HOST)) {
        config.add("sentinel", "resolve-hostnames", "yes");
        config.add("sentinel", "announce-hostnames", "yes");
        config.add("sentinel", "announce-ip", node.host);
      }
      int votes = quorum == 0 ? sentinels / 2 + 1 : quorum;
      config.add("sentinel", "monitor", serviceName, primary.host(), primary.port(), votes);
      config.add("sentinel", "down-after-milliseconds", serviceName, downAfterMillis);
      config.add("sentinel", "failover-timeout", serviceName, failoverTimeoutMillis);
      config.add("sentinel", "auth-user", serviceName, NodeConfig.ADMIN);
      config.add("sentinel", "auth-pass", serviceName, NodeConfig.SECRET);
      config.add("sentinel", "sentinel-user", NodeConfig.ADMIN);
      config.add("sentinel", "sentinel-pass", NodeConfig.SECRET);
      for (RedisServer replica : replicas) {
        config.add("sentinel", "known-replica", serviceName, replica.host(), replica.port());
      }
      config.addAll(sentinelLines);
      return config;
    }

    /** Tells the sentinels of each other, which saves the seconds that discovery takes. */
    private void startSentinels(List<RedisServer> all) {
      for (RedisServer sentinel : all) {
        NodeConfig config = sentinel.config();
        for (RedisServer peer : all) {
          String id = HexFormat.of().toHexDigits(peer.port()).repeat(5);
          if (peer.equals(sentinel)) {
            config.add("sentinel", "myid", id);
          } else {
            config.add("sentinel", "known-sentinel", serviceName, peer.host(), peer.port(), id);
          }
        }
      }
      RedisServer.launch(all);
    }
  }
}
