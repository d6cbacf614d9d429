package dev.holdfast;

import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.config.SettingsDraft;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.engine.Engine;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A client for one server, one Sentinel service or one cluster. Thread-safe: make one, and share
 * it. It has one I/O thread, which is a daemon.
 *
 * <pre>{@code
 * try (Holdfast redis = Holdfast.connect("redis+sentinel://a,b,c/mymaster")) {
 *   redis.primary().set("greeting", "hello");
 *   String greeting = redis.replica().get("greeting");
 * }
 * }</pre>
 */
public final class Holdfast implements AutoCloseable {
  private final Engine engine;
  private final Redis<String, String> primary;
  private final Redis<String, String> replica;

  Holdfast(Engine engine) {
    Codecs<String, String> text = new Codecs<>(Codec.STRING, Codec.STRING);
    this.engine = engine;
    this.primary = new Redis<>(engine, CallOptions.of(engine.settings(), false), text);
    this.replica = new Redis<>(engine, CallOptions.of(engine.settings(), true), text);
  }

  /**
   * Returns a client with the defaults. It is {@code builder(uri).build()}.
   *
   * @see #builder(String)
   * @see Builder#build()
   */
  public static Holdfast connect(String uri) {
    return builder(uri).build();
  }

  /**
   * Starts from a URI, with {@code rediss} in place of {@code redis} for TLS:
   *
   * <pre>
   * redis://[user:password@]host[:port][/db]
   * redis+unix:///path
   * redis+sentinel://[user:password@]host[:port],.../service[/db]
   * redis+cluster://[user:password@]host[:port],...
   * </pre>
   *
   * <p>The credentials are the data nodes'. Options follow a {@code ?}, joined by {@code &}:
   *
   * <ul>
   *   <li>{@code db} or {@code database}, {@code username} and {@code password}, where the rest of
   *       the URI does not give them
   *   <li>{@code clientName}
   *   <li>{@code protocol}: {@code 3} or {@code 2}
   *   <li>{@code timeout} and {@code connectTimeout}: a whole number with {@code ms}, {@code s},
   *       {@code m} or {@code h}; or {@code 0} for no limit
   *   <li>{@code delivery}: {@code at-most-once}, {@code at-least-once} or {@code exactly-once}
   * </ul>
   *
   * <p>A URI for sentinels also takes:
   *
   * <ul>
   *   <li>{@code sentinelUsername} and {@code sentinelPassword}: the sentinels' own credentials
   *   <li>{@code sentinelMode}: {@code watch} or {@code on-demand}
   *   <li>{@code sentinelTls}: {@code true} or {@code false}
   *   <li>{@code sentinelMasterId}: the service, where the path does not give it
   * </ul>
   *
   * @throws IllegalArgumentException if the URI is wrong; the message never shows a password
   */
  public static Builder builder(String uri) {
    return new Builder(SettingsDraft.fromUri(uri));
  }

  /** Starts from the address of a single server. */
  public static Builder builder(Address server) {
    return new Builder(SettingsDraft.standalone(server));
  }

  /**
   * Starts from a service's name and some of its sentinels.
   *
   * @throws IllegalArgumentException if there is no address, or the name is not one word
   */
  public static Builder sentinelBuilder(String service, List<Address> sentinels) {
    return new Builder(SettingsDraft.sentinel(service, sentinels));
  }

  /**
   * Starts from some of a cluster's nodes.
   *
   * @throws IllegalArgumentException if there is no address
   */
  public static Builder clusterBuilder(List<Address> nodes) {
    return new Builder(SettingsDraft.cluster(nodes));
  }

  /** Returns the view whose calls go to the primary, whichever node that is. */
  public Redis<String, String> primary() {
    return primary;
  }

  /**
   * Returns the view whose calls go to a replica, or to the primary while no replica is fit. What
   * it reads may be behind. It refuses every write.
   */
  public Redis<String, String> replica() {
    return replica;
  }

  /** Returns {@link #primary()}. */
  public Redis<String, String> write() {
    return primary;
  }

  /** Returns {@link #replica()}. */
  public Redis<String, String> read() {
    return replica;
  }

  /**
   * Closes the connections, the sentinels' too, until the next call. Calls in flight finish first,
   * and none fails. Subscriptions and listeners carry on.
   */
  public void disconnect() {
    engine.disconnect();
  }

  /**
   * Closes the client for good, and its listeners and subscriptions first. Calls that have begun
   * get a second to finish; the rest, and all later ones, fail with {@link ClientClosedException}
   * or as unknown. It deletes the client's ledgers if it can reach them within another second.
   */
  @Override
  public void close() {
    engine.close();
  }

  @Override
  public String toString() {
    return "Holdfast[" + engine.settings().layout() + " " + engine.settings().seeds() + "]";
  }

  /**
   * Chooses a client's settings. For one thread. A setter overrides the URI, and at once throws
   * {@link IllegalArgumentException} for a value that is out of range. Settings for sentinels or
   * for a cluster are ignored where there is none, so the same code serves any URI.
   */
  public static final class Builder {
    private final SettingsDraft draft;

    private Builder(SettingsDraft draft) {
      this.draft = draft;
    }

    /**
     * Sets one deadline for a whole call: queueing, connecting, backoff and retries. A blocking
     * command adds its own block time. Zero is no deadline. The default is 15 s, plus the longest
     * total backoff of a policy that has a count.
     */
    public Builder timeout(Duration timeout) {
      draft.timeout(timeout);
      return this;
    }

    /**
     * Tries a call again when its reply has not come in this time, if a repeat is safe. The default
     * is zero: a slow reply is waited for until the deadline.
     */
    public Builder attemptTimeout(Duration attemptTimeout) {
      draft.attemptTimeout(attemptTimeout);
      return this;
    }

    /** Sets which failures are tried again. The default is {@link RetryPolicy#defaults()}. */
    public Builder retry(RetryPolicy retry) {
      draft.retry(retry);
      return this;
    }

    /** Sets what becomes of a write whose reply is lost. The default is {@code AT_MOST_ONCE}. */
    public Builder delivery(Delivery delivery) {
      draft.delivery(delivery);
      return this;
    }

    /** Sets how many replicas must confirm a write. The default is {@link Durability#NONE}. */
    public Builder durability(Durability durability) {
      draft.durability(durability);
      return this;
    }

    /** Selects a database. The default is 0, the only one that a cluster has. */
    public Builder database(int database) {
      draft.database(database);
      return this;
    }

    /** Sets the password of the data nodes' default user, as it is: nothing in it is escaped. */
    public Builder password(String password) {
      Credentials fixed = Credentials.of(password);
      return credentials(() -> fixed);
    }

    /** Sets the data nodes' ACL user and password, as they are: nothing in them is escaped. */
    public Builder credentials(String username, String password) {
      Credentials fixed = Credentials.of(username, password);
      return credentials(() -> fixed);
    }

    /**
     * Asks {@code credentials} before each new connection to a data node, so that they can rotate.
     * It should answer at once, and may give null for none.
     */
    public Builder credentials(Supplier<@Nullable Credentials> credentials) {
      draft.credentials(credentials);
      return this;
    }

    /**
     * Names each connection, for {@code CLIENT LIST}: ASCII, no spaces. By default none has a name.
     */
    public Builder clientName(String name) {
      draft.clientName(name);
      return this;
    }

    /**
     * Sets whether RESP3 is asked for. On by default. RESP2 is used if it is off, and wherever
     * RESP3 is refused.
     */
    public Builder resp3(boolean on) {
      draft.resp3(on);
      return this;
    }

    /**
     * Sets the socket options of the data nodes, and of the sentinels unless they have their own.
     */
    public Builder socketOptions(SocketOptions socketOptions) {
      draft.socketOptions(socketOptions);
      return this;
    }

    /**
     * Uses TLS to the data nodes, and to the sentinels unless they have a setting of their own. The
     * default is none, or {@link Tls#defaults()} for a {@code rediss} URI.
     */
    public Builder tls(Tls tls) {
      draft.tls(tls);
      return this;
    }

    /** Sets how large a reply may be. The default is {@link ReplyLimits#defaults()}. */
    public Builder replyLimits(ReplyLimits replyLimits) {
      draft.replyLimits(replyLimits);
      return this;
    }

    /**
     * Turns an address that servers announce into one that this client can reach, as behind NAT. It
     * must be quick, and return any other address unchanged.
     */
    public Builder addressMapping(UnaryOperator<Address> addressMapping) {
      draft.addressMapping(addressMapping);
      return this;
    }

    /**
     * Limits the calls that wait for one node; more fail with {@link OverloadedException}. The
     * default is 100,000.
     */
    public Builder maxPendingCalls(int maxPendingCalls) {
      draft.maxPendingCalls(maxPendingCalls);
      return this;
    }

    /**
     * Limits the bytes of the calls that wait for one node; more fail with {@link
     * OverloadedException}. The default is 256 MiB.
     */
    public Builder maxPendingBytes(long maxPendingBytes) {
      draft.maxPendingBytes(maxPendingBytes);
      return this;
    }

    /**
     * Limits the connections to one node for work that needs its own, such as blocking commands and
     * {@code WATCH}. The default is 64.
     */
    public Builder maxDedicatedConnections(int maxDedicatedConnections) {
      draft.maxDedicatedConnections(maxDedicatedConnections);
      return this;
    }

    /**
     * Sets whether a thread that keeps a primary busy with blocking calls may do its own I/O, on a
     * connection of its own, which saves hand-offs between threads. On by default. On is a hint
     * that changes no result: which threads do so, how many and when is for the client to choose,
     * and may change between versions.
     */
    public Builder directLane(boolean on) {
      draft.directLane(on);
      return this;
    }

    /**
     * Sets how long an idle {@code EXACTLY_ONCE} ledger lives. Keep it well above the longest
     * deadline. At least 1 s; the default is 15 minutes.
     */
    public Builder ledgerTtl(Duration ledgerTtl) {
      draft.ledgerTtl(ledgerTtl);
      return this;
    }

    /**
     * Sets how the keys of {@code EXACTLY_ONCE} ledgers begin, for example to suit an ACL. It may
     * hold no braces. The default is {@code holdfast:ledger:}.
     */
    public Builder ledgerPrefix(String ledgerPrefix) {
      draft.ledgerPrefix(ledgerPrefix);
      return this;
    }

    /**
     * Sets how often a cluster's slots are read when nothing suggests a change. The default is 30
     * s.
     */
    public Builder clusterRefresh(Duration clusterRefresh) {
      draft.clusterRefresh(clusterRefresh);
      return this;
    }

    /** Sets how the sentinels are followed. The default is {@link SentinelMode#WATCH}. */
    public Builder sentinelMode(SentinelMode sentinelMode) {
      draft.sentinelMode(sentinelMode);
      return this;
    }

    /**
     * Sets the password of the sentinels' default user, as it is: nothing in it is escaped. By
     * default they get none, whatever the data nodes get.
     */
    public Builder sentinelPassword(String password) {
      Credentials fixed = Credentials.of(password);
      return sentinelCredentials(() -> fixed);
    }

    /** Sets the sentinels' ACL user and password, as they are: nothing in them is escaped. */
    public Builder sentinelCredentials(String username, String password) {
      Credentials fixed = Credentials.of(username, password);
      return sentinelCredentials(() -> fixed);
    }

    /**
     * Asks {@code sentinelCredentials} before each new connection to a sentinel. It should answer
     * at once, and may give null for none.
     */
    public Builder sentinelCredentials(Supplier<@Nullable Credentials> sentinelCredentials) {
      draft.sentinelCredentials(sentinelCredentials);
      return this;
    }

    /** Sets the sentinels' socket options. The default is those of the data nodes. */
    public Builder sentinelSocketOptions(SocketOptions sentinelSocketOptions) {
      draft.sentinelSocketOptions(sentinelSocketOptions);
      return this;
    }

    /** Uses {@code tls} to the sentinels, whatever the data nodes use. */
    public Builder sentinelTls(Tls tls) {
      draft.sentinelTls(tls);
      return this;
    }

    /**
     * Sets whether the sentinels are reached over TLS. By default they are if the data nodes are.
     * On, they use {@link #sentinelTls}, or else the data nodes' {@link #tls}, or else {@link
     * Tls#defaults()}. Of this and {@code sentinelTls}, the later call decides.
     */
    public Builder sentinelsUseTls(boolean on) {
      draft.sentinelsUseTls(on);
      return this;
    }

    /** Limits the wait for one answer from a sentinel. The default is 5 s; zero is no limit. */
    public Builder sentinelQueryTimeout(Duration sentinelQueryTimeout) {
      draft.sentinelQueryTimeout(sentinelQueryTimeout);
      return this;
    }

    /**
     * Sets how often watched sentinels are also asked, in case an event was missed. The default is
     * 2 s.
     */
    public Builder sentinelPollInterval(Duration sentinelPollInterval) {
      draft.sentinelPollInterval(sentinelPollInterval);
      return this;
    }

    /**
     * Sets how long writes are held for a failover that no leader carries on, while the other
     * sentinels call the primary healthy. The default is 5 s.
     */
    public Builder maxHold(Duration maxHold) {
      draft.maxHold(maxHold);
      return this;
    }

    /** Ignores a sentinel that knows of fewer other sentinels than this. The default is 0. */
    public Builder minOtherSentinels(int minOtherSentinels) {
      draft.minOtherSentinels(minOtherSentinels);
      return this;
    }

    /**
     * Lets {@code replica()} choose only among the sentinels' replicas that {@code filter} accepts.
     * It must be quick. By default all are accepted.
     */
    public Builder sentinelReplicaFilter(Predicate<Address> filter) {
      draft.sentinelReplicaFilter(filter);
      return this;
    }

    /** Adds a listener. Each hears every event, in the order in which they were added. */
    public Builder eventListener(EventListener listener) {
      draft.eventListener(listener);
      return this;
    }

    /**
     * Returns a new client, after one try to connect. A server that is merely down gives a logged
     * warning, and a client that connects when it can.
     *
     * @throws IllegalArgumentException if settings conflict, such as a database in a cluster
     * @throws HoldfastException for what waiting cannot mend, such as a refused password or an
     *     unknown service
     */
    public Holdfast build() {
      return new Holdfast(Engine.connect(draft.settings()));
    }
  }
}
