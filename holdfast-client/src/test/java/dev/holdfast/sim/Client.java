package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;

import dev.holdfast.Address;
import dev.holdfast.Backoff;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.Redis;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SentinelMode;
import dev.holdfast.SimulatedClients;
import dev.holdfast.internal.config.SettingsDraft;
import dev.holdfast.internal.engine.Engine;
import dev.holdfast.internal.io.Link;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** One real client, with random settings, on a fake loop and network. */
final class Client {
  /** A view, and the options that it was given. A {@code timeout} of zero is none. */
  record View(
      Client client,
      Redis<String, String> redis,
      Delivery delivery,
      Durability durability,
      long timeout,
      String policy) {
    @Override
    public String toString() {
      return "%s %s %s timeout=%d retry=%s"
          .formatted(client, delivery, durability, timeout / MS, policy);
    }
  }

  private static final int MAX_DEDICATED = 3;

  /** Shared, dedicated and probing connections to the nodes, and three to each sentinel. */
  private static final int MAX_LINKS = 48;

  final SimLoop loop;
  final Audit audit;
  final Knowledge knowledge;
  final Engine engine;
  final Holdfast holdfast;
  final List<SimLink> links = new ArrayList<>();
  final List<View> views = new ArrayList<>();
  final int maxPendingCalls;
  final boolean watches;
  int pendingCalls;
  boolean closed;

  /** Whether it belongs to a listener, which closes it. */
  boolean listens;

  private final World world;
  private final Deployment deployment;
  private final String name;
  private final Map<Host, Long> cutOffUntil = new HashMap<>();
  private final int longestLatency;
  private int linksMade;

  Client(Deployment deployment, String name) {
    this(deployment, name, draft -> {});
  }

  /** {@code fixed} has the last word on the settings. */
  Client(Deployment deployment, String name, Consumer<SettingsDraft> fixed) {
    this.world = deployment.world;
    this.deployment = deployment;
    this.audit = deployment.audit;
    this.name = name;
    this.loop = new SimLoop(world);
    this.longestLatency = (int) world.millis(0.1, 8);
    this.maxPendingCalls = world.chance(0.2) ? world.between(2, 6) : 1000;
    this.watches = world.chance(0.8);
    Duration maxHold = Duration.ofMillis(world.chance(0.5) ? 5000 : 1500);
    this.knowledge = new Knowledge(world, deployment, maxHold.toNanos());
    SettingsDraft draft =
        deployment
            .settings()
            .resp3(world.chance(0.8))
            .maxPendingCalls(maxPendingCalls)
            .maxDedicatedConnections(MAX_DEDICATED)
            .attemptTimeout(Duration.ofMillis(world.chance(0.2) ? world.between(40, 400) : 0))
            .eventListener(knowledge);
    if (deployment instanceof SentinelService) {
      draft.sentinelMode(watches ? SentinelMode.WATCH : SentinelMode.ON_DEMAND).maxHold(maxHold);
    }
    fixed.accept(draft);
    this.engine = new Engine(draft.settings(), loop, side -> this::connect);
    this.holdfast = SimulatedClients.on(engine);
    for (int i = world.between(1, 3); i > 0; i--) {
      views.add(randomView());
    }
  }

  long latency() {
    return 20_000L + world.random.nextInt(longestLatency);
  }

  long cutOffUntil(Host host) {
    return cutOffUntil.isEmpty() ? 0 : cutOffUntil.getOrDefault(host, 0L);
  }

  void cutOff(Host host, long nanos) {
    cutOffUntil.merge(host, world.now() + nanos, Math::max);
  }

  /** Returns a view that tries for a long time. */
  View patient(Delivery delivery) {
    return view(delivery, Durability.NONE, 15_000 * MS, RetryPolicy.defaults(), "default");
  }

  /** As the loop, because any other thread would wait for it. */
  void close() {
    world.log(() -> this + " closes");
    closed = true;
    loop.enter(holdfast::close);
  }

  /** Ends as a process does that is killed. */
  void die() {
    closed = true;
    loop.kill();
    List.copyOf(links).forEach(SimLink::cut);
  }

  private View randomView() {
    Delivery delivery = world.pick(List.of(Delivery.values()));
    Durability durability = Durability.NONE;
    if (world.chance(0.35)) {
      int count = world.between(1, deployment.replicasOfEach());
      durability = world.chance(0.5) ? Durability.replicas(count) : Durability.allReplicas(count);
    }
    long timeout =
        world.chance(0.1) ? 0 : world.millis(world.chance(0.3) ? 5 : 500, 6000) / MS * MS;
    if (world.chance(0.65)) {
      return view(delivery, durability, timeout, RetryPolicy.defaults(), "default");
    }
    int retries = world.between(0, 4);
    Backoff backoff = Backoff.constant(Duration.ofMillis(world.between(0, 60)));
    return view(delivery, durability, timeout, RetryPolicy.of(backoff, retries), "" + retries);
  }

  private View view(
      Delivery delivery, Durability durability, long timeout, RetryPolicy retry, String policy) {
    Redis<String, String> redis =
        holdfast
            .primary()
            .withDelivery(delivery)
            .withDurability(durability)
            .withRetry(retry)
            .withTimeout(Duration.ofNanos(timeout));
    return new View(this, redis, delivery, durability, timeout, policy);
  }

  private Link connect(Address address, Link.Handler handler) {
    SimLink link = new SimLink(world, this, deployment.host(address), ++linksMade, handler);
    links.add(link);
    if (links.size() > MAX_LINKS) {
      world.fail(Rule.BOUNDED, this + " has these connections open: " + links);
    }
    return link;
  }

  @Override
  public String toString() {
    return name;
  }
}
