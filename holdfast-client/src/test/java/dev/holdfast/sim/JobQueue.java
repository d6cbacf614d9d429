package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.holdfast.Backoff;
import dev.holdfast.SimulatedClients;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.queue.Job;
import dev.holdfast.internal.queue.QueueSettings;
import dev.holdfast.internal.queue.Session;
import dev.holdfast.internal.queue.WorkQueue;
import dev.holdfast.internal.queue.Workers;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A list with real listeners on it, and the check that none of its messages is ever lost. */
final class JobQueue {
  private static final String LIST = Deployment.TAGS.get(0) + ":jobs";
  private static final int MAX_ATTEMPTS = 3;

  /** One message, and the entry of the log that brought it. Several may have the same body. */
  private record Message(String body, int index, List<Consumer<Store>> entry) {}

  private final World world;
  private final Deployment deployment;
  private final List<Client> clients;
  private final List<Message> messages = new ArrayList<>();
  private final Map<String, Integer> handled = new HashMap<>();
  private final List<Handlers> listeners = new ArrayList<>();
  private final QueueSettings settings;

  JobQueue(Deployment deployment, List<Client> clients) {
    this(deployment, clients, Duration.ofMillis(deployment.world.between(600, 1500)));
  }

  JobQueue(Deployment deployment, List<Client> clients, Duration lease) {
    this.world = deployment.world;
    this.deployment = deployment;
    this.clients = clients;
    this.settings =
        new QueueSettings(
            Duration.ofSeconds(1),
            "-processing",
            lease,
            world.between(1, 3),
            world.between(0, 4),
            MAX_ATTEMPTS,
            Backoff.constant(Duration.ofMillis(world.between(1, 100))));
    deployment.afterScript = this::checkNothingIsLost;
    world.at(50 * MS, this::listen);
  }

  /** Returns whether this is one of a listener's scripts, all of which write. */
  static boolean isWrite(Sent request) {
    return request.name().startsWith("EVAL")
        && request.words.size() > 3
        && request.words.get(3).startsWith(LIST);
  }

  /** Adds messages, and perhaps has a listener stop or die among them, and another start. */
  void stir() {
    for (int i = world.between(1, 4); i > 0; i--) {
      produce();
    }
    if (!listeners.isEmpty() && world.chance(0.4)) {
      Handlers victim = world.pick(listeners);
      world.after(world.millis(0.1, 50), world.chance(0.5) ? victim::die : victim.session::stop);
      listen();
    }
  }

  /** Sees that every message is dealt with once all is well, and stops the listeners. */
  void drain(long patience) {
    if (listeners.isEmpty()) {
      listen();
    }
    long until = world.now() + patience;
    while (!waiting().isEmpty() && world.now() < until) {
      world.runFor(100 * MS);
    }
    if (!waiting().isEmpty()) {
      world.fail(Rule.RECOVERS, "all is well again, and no listener has dealt with " + waiting());
    }
    listeners.forEach(listener -> listener.session.stop());
    if (!world.runUntil(listeners::isEmpty, patience)) {
      world.fail(Rule.BOUNDED, "a listener was stopped, and has not ended");
    }
    DataNode primary = deployment.primaryOf(LIST);
    checkNothingIsLost(primary);
    world.countIf(
        !stored(primary, key -> key.endsWith(":dead")).isEmpty(), Situation.MESSAGE_DEAD_LETTERED);
  }

  void produce() {
    DataNode primary = deployment.primaryOf(LIST);
    if (primary.isRunning()) {
      // Twins show up a listener that goes by content.
      String body = "message" + (world.chance(0.2) ? 0 : messages.size());
      world.log(() -> primary + " gets " + body);
      long now = world.now();
      int index = primary.data.log.size();
      primary.data.change(store -> store.run(List.of("LPUSH", LIST, body), now));
      messages.add(new Message(body, index, primary.data.log.get(index)));
    }
  }

  /** Starts a listener, in a process of its own. */
  private void listen() {
    Client client = new Client(deployment, "listener" + clients.size());
    client.listens = true;
    clients.add(client);
    CallOptions options = SimulatedClients.options(world.pick(client.views).redis());
    WorkQueue queue = new WorkQueue(client.engine, options, LIST.getBytes(ISO_8859_1), settings);
    Handlers handlers = new Handlers(client, queue);
    listeners.add(handlers);
    handlers.session.start();
  }

  /** Returns how many listeners have been started, and have not ended. */
  int running() {
    return listeners.size();
  }

  List<String> waiting() {
    DataNode primary = deployment.primaryOf(LIST);
    boolean torn = isTorn(primary);
    return stored(
        primary, key -> !key.endsWith(":dead") && !(torn && key.contains("-processing:")));
  }

  /**
   * Returns whether keys have moved between nodes, of which one has lost its data. That takes
   * messages out of another node's history, and can leave a processing list without its lease.
   */
  private boolean isTorn(DataNode node) {
    return deployment.wiped && deployment.sharingKeysWith(node).size() > 1;
  }

  /** Each message in a node's history has been handled, or is still in one of the queue's keys. */
  private void checkNothingIsLost(DataNode node) {
    if (isTorn(node)) {
      return;
    }
    List<String> stored = stored(node, key -> true);
    Map<String, Integer> owed = new HashMap<>();
    for (Message message : messages) {
      if (node.data.has(message.index(), message.entry())
          && !stored.remove(message.body())
          && owed.merge(message.body(), 1, Integer::sum)
              > handled.getOrDefault(message.body(), 0)) {
        world.fail(Rule.NO_MESSAGE_LOST, message.body() + " is gone from " + node + ", unhandled");
      }
    }
  }

  private List<String> stored(DataNode node, Predicate<String> keys) {
    List<String> bodies = new ArrayList<>();
    for (DataNode holder : deployment.sharingKeysWith(node)) {
      holder.data.store.keys.forEach(
          (key, value) -> {
            if (!key.startsWith(LIST) || !keys.test(key)) {
              return;
            }
            if (value.list != null) {
              bodies.addAll(value.list);
            } else if (key.endsWith(":retries")) {
              value.scores.keySet().forEach(m -> bodies.add(m.substring(m.indexOf(' ') + 1)));
            }
          });
    }
    return bodies;
  }

  /** Stands in for one listener's threads. */
  private final class Handlers implements Workers {
    final Session session;
    private final ArrayDeque<Job> offered = new ArrayDeque<>();
    private final Client client;
    private int running;
    private boolean dead;

    Handlers(Client client, WorkQueue queue) {
      this.client = client;
      this.session = queue.session(this);
    }

    /** Ends its process: no handler returns, and its client says nothing more. */
    void die() {
      world.log(() -> "FAULT the process of " + client + " dies");
      world.countIf(running > 0, Situation.LISTENER_DIED_WITH_MESSAGES);
      dead = true;
      listeners.remove(this);
      client.die();
    }

    @Override
    public void offer(Job job) {
      offered.add(job);
      world.after(world.millis(0.01, 1), this::work);
    }

    @Override
    public void ended(RuntimeException failure) {
      world.log(() -> "a listener of " + client + " ends: " + failure);
      listeners.remove(this);
      if (failure != null && !dead) {
        world.fail(Rule.RECOVERS, "a listener gave up: " + failure);
      }
      world.after(0, client::close);
    }

    private void work() {
      while (!dead && running < settings.concurrency() && !offered.isEmpty()) {
        Job job = offered.remove();
        if (job.start()) {
          running++;
          world.after(world.millis(0.05, 300), () -> finish(job));
        }
      }
    }

    private void finish(Job job) {
      if (dead) {
        return;
      }
      String body = new String(job.body(), ISO_8859_1);
      boolean fails = world.chance(0.25) || body.endsWith("3");
      world.log(() -> client + (fails ? " fails at " : " handles ") + body);
      running--;
      if (fails) {
        world.count(Situation.HANDLER_FAILED);
        job.failed(new IllegalStateException("The handler failed."));
      } else {
        int times = handled.merge(body, 1, Integer::sum);
        world.count(Situation.MESSAGE_HANDLED);
        world.countIf(times > 1 && !body.equals("message0"), Situation.MESSAGE_HANDLED_TWICE);
        job.handled();
      }
      work();
    }
  }
}
