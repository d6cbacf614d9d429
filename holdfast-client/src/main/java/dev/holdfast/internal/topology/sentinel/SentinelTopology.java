package dev.holdfast.internal.topology.sentinel;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.Address;
import dev.holdfast.SentinelMode;
import dev.holdfast.internal.config.SentinelSettings;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Greeting;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.connection.Target;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Budget;
import dev.holdfast.internal.topology.Pacer;
import dev.holdfast.internal.topology.ReplicaPicker;
import dev.holdfast.internal.topology.Shard;
import dev.holdfast.internal.topology.Topology;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One primary and its replicas, as the sentinels name them. Owned by the loop. */
public final class SentinelTopology implements Topology, Shard, Node.Owner, Sentinel.Observer {
  private static final long SURVEY_PAUSE = MILLISECONDS.toNanos(100);
  private static final long HOLD_POLL = MILLISECONDS.toNanos(200);

  /** A leader's word outlasts the next poll of a hold, however short {@code maxHold} is. */
  private static final long LEADER_TRUST = MILLISECONDS.toNanos(1000);

  /** A survey this fresh, or a promotion, spares a new connection its own survey. */
  private static final long FRESH = MILLISECONDS.toNanos(50);

  /** Sentinels go on flagging a new primary for a second or two. */
  private static final long JUST_PROMOTED = MILLISECONDS.toNanos(3000);

  private final Settings settings;
  private final SentinelSettings sentinel;
  private final Dialer data;
  private final Loop loop;
  private final Budget budget;
  private final Roster roster;
  private final Pacer surveys;
  private final ReplicaPicker replicas;
  private final Succession succession;
  private final Attempts<Sentinel> attempts;

  private Runnable news = () -> {};
  private Node primary;
  private boolean known;
  private @Nullable Address former;
  private long promotedAt = Long.MIN_VALUE / 2;
  private int promotable;
  private volatile boolean held; // Callers on a direct lane read it too.
  private long heldSince;
  private Loop.Timer holdPoll = Loop.Timer.NONE;
  private boolean resting;

  @SuppressWarnings("NullAway") // Its parts keep it, and use it only once it has started.
  public SentinelTopology(Settings settings, Dialer data, Dialer toSentinels) {
    this.settings = settings;
    this.sentinel = requireNonNull(settings.sentinel());
    this.data = data;
    this.loop = data.loop();
    this.budget = new Budget(settings);
    this.roster = new Roster(settings.seeds(), toSentinels, sentinel, this);
    this.surveys = new Pacer(loop, SURVEY_PAUSE, done -> Survey.run(roster, loop, known, done));
    this.replicas = new ReplicaPicker(loop, this::node);
    this.succession = new Succession(sentinel.maxHold().toNanos());
    this.attempts = new Attempts<>(sentinel.maxHold().toNanos(), LEADER_TRUST);
    this.primary = node(settings.seeds().get(0)); // The stand-in. It is never let through.
  }

  @Override
  public void start(Runnable news) {
    this.news = news;
    resume();
  }

  @Override
  public Shard shard(int slot) {
    return this;
  }

  @Override
  public Budget budget() {
    return budget;
  }

  @Override
  public Node primary() {
    if (resting) {
      resume();
    }
    return primary;
  }

  @Override
  public Node replica() {
    Node picked = replicas.pick(primary());
    if (picked == primary) {
      keepUpToDate();
    }
    return picked;
  }

  @Override
  public boolean isHeld() {
    return held;
  }

  @Override
  public int promotable() {
    keepUpToDate();
    return promotable;
  }

  @Override
  public void disconnect(boolean replica) {
    replicas.disconnect(replica, primary);
  }

  @Override
  public void rest() {
    resting = true;
    roster.watch(false);
  }

  @Override
  public void close() {
    surveys.stop();
    holdPoll.cancel();
    roster.close();
    replicas.close(Fault.CLIENT_CLOSED);
    primary.close(Fault.CLIENT_CLOSED);
  }

  // ---- What the nodes ask and tell

  @Override
  public void mayConnect(Node node, Consumer<@Nullable Fault> decision) {
    // Held writes are waiting for the new primary: it has just been asked about.
    if (known && (surveys.endedWithin(FRESH) || loop.now() - promotedAt < FRESH)) {
      decision.accept(objection(node));
    } else {
      surveys.afterNext(() -> decision.accept(objection(node)));
    }
  }

  @Override
  public @Nullable Fault vet(Node node, Greeting greeting) {
    return node == primary && greeting.replica()
        ? Fault.of(
            Kind.NO_PRIMARY,
            "the sentinels name " + node.address() + ", which says that it is a replica")
        : null;
  }

  @Override
  public void troubled(Node node) {
    if (replicas.shun(node)) {
      news.run();
    }
    surveys.request();
  }

  @Override
  public void suspected(Node node) {
    surveys.request();
  }

  // ---- What the sentinels say

  @Override
  public void updated(Sentinel source) {
    roster.learn();
    succession.follow(roster.views(), roster.all(), loop.now());
    adoptPrimary();
    View view = source.view();
    if (view != null && view.isAttempting() && succession.isCurrent(view)) {
      attempts.note(source, view.primary(), view.led(), loop.now());
    } else if (view != null) {
      attempts.end(source);
    }
    reconsider();
  }

  @Override
  public void published(Sentinel source, Notice notice) {
    if (source.isDiscredited() || !notice.primary().equals(succession.primary())) {
      return;
    }
    // One that may lag can have writes held, but cannot name a primary: it could be speaking of the
    // past. The poll that follows each event sorts that out.
    boolean unproven =
        notice.kind() == Notice.Kind.PROMOTED && !succession.isCurrent(source.view());
    switch (unproven ? Notice.Kind.LEADING : notice.kind()) {
      case TRYING -> attempts.begin(source, notice.primary(), loop.now());
      case LEADING -> attempts.note(source, notice.primary(), true, loop.now());
      case ABORTED -> attempts.end(source);
      case PROMOTED -> succession.promote(requireNonNull(notice.successor()), loop.now());
      case CHANGE -> {}
    }
    adoptPrimary();
    reconsider();
  }

  /** Must come before a hold ends: writes that wait on the old primary have to be lost first. */
  private void adoptPrimary() {
    Address named = succession.primary();
    if (named == null || (known && named.equals(primary.address()))) {
      return;
    }
    Node old = primary;
    boolean failover = known;
    primary = node(named);
    known = true;
    attempts.clear();
    old.close(Fault.of(Kind.REROUTE, "the primary " + old.address() + " was replaced by " + named));
    if (failover) {
      former = old.address();
      promotedAt = loop.now();
      data.events().primaryChanged(old.address(), named);
    }
    news.run();
  }

  private void reconsider() {
    if (!known) {
      return;
    }
    Map<Sentinel, View> bySentinel = roster.views();
    List<View> views = List.copyOf(bySentinel.values());
    hold(attempts.isLive(primary.address(), bySentinel, loop.now()));
    Consensus.promotable(views, primary.address(), former)
        .ifPresent(
            count -> {
              // In a hold, a count that falls may only mean that the chosen replica has left.
              promotable = held && promotable != UNCOUNTED ? Math.max(promotable, count) : count;
              replicas.update(
                  Consensus.readable(views, primary.address()).stream()
                      .filter(this::isWanted)
                      .toList());
            });
  }

  private void hold(boolean on) {
    if (on == held) {
      return;
    }
    held = on;
    holdPoll.cancel();
    if (on) {
      heldSince = loop.now();
      holdPoll = loop.schedule(HOLD_POLL, this::pollWhileHeld);
      data.events().holdStarted(primary.address());
    } else {
      data.events().holdEnded(Duration.ofNanos(loop.now() - heldSince));
      news.run();
    }
  }

  /** A hold must end even if its last event is missed. */
  private void pollWhileHeld() {
    holdPoll = loop.schedule(HOLD_POLL, this::pollWhileHeld);
    surveys.request();
    reconsider();
  }

  private @Nullable Fault objection(Node node) {
    if (!known) {
      return roster.whyNoPrimary();
    }
    if (node != primary) {
      return null;
    }
    if (held) {
      return Fault.of(Kind.NO_PRIMARY, "the primary " + node.address() + " is being replaced");
    }
    boolean flagged = Consensus.mostCallDown(List.copyOf(roster.views().values()), node.address());
    return flagged && loop.now() - promotedAt > JUST_PROMOTED
        ? Fault.of(Kind.NO_PRIMARY, "the sentinels call the primary " + node.address() + " down")
        : null;
  }

  private boolean isWanted(Address replica) {
    try {
      return sentinel.replicaFilter().test(replica);
    } catch (Throwable e) {
      Fault fault = Fault.of(Kind.CONNECTION, "the replica filter threw " + e, e);
      data.events().connectFailed(replica, fault.toException());
      return false;
    }
  }

  /** With no watch, what only the sentinels know is asked for when it is needed and old. */
  private void keepUpToDate() {
    if (sentinel.mode() == SentinelMode.ON_DEMAND
        && !surveys.endedWithin(sentinel.pollInterval().toNanos())) {
      surveys.request();
    }
  }

  private void resume() {
    resting = false;
    roster.watch(sentinel.mode() == SentinelMode.WATCH);
  }

  private Node node(Address address) {
    return new Node(
        data, new Target(address, true, false), this, settings.maxDedicatedConnections());
  }
}
