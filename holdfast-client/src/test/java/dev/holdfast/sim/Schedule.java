package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;

import dev.holdfast.Delivery;
import dev.holdfast.internal.dispatch.Leaks;
import java.util.ArrayList;
import java.util.List;

/**
 * One run, made from a seed: calls and faults, then calm, a last write, the close and the audit.
 */
final class Schedule {
  /** Far longer than anything takes once every fault has been mended. */
  private static final long PATIENCE = 40_000 * MS;

  private final World world;
  private final Deployment deployment;
  private final Audit audit;
  private final Workload workload;
  private final List<Client> clients = new ArrayList<>();
  private final Faults faults;

  /** Null in a schedule with no listeners. */
  private final JobQueue queue;

  /** Whether its only fault is one failover by hand, which must lose nothing. */
  private final boolean calm;

  Schedule(World world, LuaScripts lua) {
    lua.reset();
    this.world = world;
    int dice = world.between(0, 9);
    this.deployment =
        dice < 5
            ? new SentinelService(world, lua)
            : dice < 7 ? new FakeCluster(world, lua) : new Deployment(world, lua, 3);
    this.calm = dice < 5 && world.chance(0.12);
    this.audit = deployment.audit;
    this.workload = new Workload(deployment);
    for (int i = world.chance(0.3) ? 2 : 1; i > 0; i--) {
      clients.add(new Client(deployment, "client" + i));
    }
    this.faults = new Faults(deployment, clients);
    this.queue = world.chance(0.2) ? new JobQueue(deployment, clients) : null;
  }

  /** Throws the first violation. */
  void run() {
    deployment.start();
    world.runFor(plan());
    world.runUntil(() -> world.now() > faults.mendedAt(), PATIENCE);
    if (!world.runUntil(deployment::isSettled, PATIENCE)) {
      world.fail(Rule.NO_CRASH, "the fake servers never settled");
    }
    if (!world.runUntil(audit::isQuiet, PATIENCE)) {
      world.fail(Rule.RECOVERS, "all is well again, and these still wait: " + audit.unfinished());
    }
    clients.stream()
        .filter(client -> !client.closed && !client.listens)
        .forEach(this::checkRecovery);
    if (queue != null) {
      queue.drain(PATIENCE);
    }
    clients.forEach(Client::close);
    if (!world.runUntil(() -> clients.stream().allMatch(c -> c.loop.isStopped()), 2100 * MS)) {
      world.fail(Rule.BOUNDED, "close() has not finished");
    }
    deployment.stop();
    long closedAt = world.now();
    world.runFor(3 * PATIENCE);
    audit.finish(calm);
    clients.stream().filter(c -> !c.loop.isKilled()).forEach(c -> checkLeaks(c, closedAt));
    world.throwIfFailed();
  }

  /** Lays out the faults, with calls close around each. Returns when the last call is made. */
  private long plan() {
    long span = world.millis(300, 2000);
    clients.forEach(client -> world.at(0, () -> workload.burst(client)));
    for (int i = calm ? 1 : world.between(1, 5); i > 0; i--) {
      long at = 150 * MS + world.random.nextLong(span);
      world.at(at, calm ? deployment::operate : faults::strike);
      if (queue != null) {
        world.at(at - world.millis(0.05, 50), queue::stir);
      }
      burstAt(at - world.millis(0.05, 20));
      burstAt(at + world.millis(0.05, 50));
      burstAt(at + world.millis(100, 1200));
    }
    for (int i = calm ? 8 : 1; i > 0; i--) {
      burstAt(world.random.nextLong(span + 1000 * MS));
    }
    long end = span + 1450 * MS;
    // The moment after the news is when a client is most likely to get a write wrong.
    for (Client client : clients) {
      client.knowledge.onNews =
          () -> {
            if (world.now() < end - 100 * MS && world.chance(0.5)) {
              workload.burst(client);
            }
          };
    }
    return end;
  }

  private void burstAt(long time) {
    Client client = world.pick(clients);
    world.at(time, () -> workload.burst(client));
  }

  private void checkRecovery(Client client) {
    Op first = write(client, Delivery.AT_LEAST_ONCE);
    if (first.acknowledged == null) {
      world.fail(Rule.RECOVERS, "all is well again, and " + first + " failed: " + first.failure);
    }
    if (!world.runUntil(() -> !audit.awaitsReply(client), PATIENCE)) {
      world.fail(Rule.BOUNDED, client + " keeps a connection that will never answer");
    }
    // With nothing else on its way, a write trims all that came before it from the ledger.
    boolean guards = client.views.stream().anyMatch(v -> v.delivery() == Delivery.EXACTLY_ONCE);
    Execution last = guards ? write(client, Delivery.EXACTLY_ONCE).acknowledged : null;
    Store.Value ledger =
        last == null ? null : last.node().data.store.get(last.request().words.get(3));
    // A replaced primary may have copied another's data since.
    if (ledger != null && last.node() == deployment.primaryOf(last.op().key)) {
      world.count(Situation.LEDGER_SIZE_CHECKED);
      if (ledger.scores.size() > 2) {
        world.fail(Rule.BOUNDED, "the ledger of " + client + " keeps " + ledger.scores);
      }
    }
  }

  private Op write(Client client, Delivery delivery) {
    Op op = workload.push(client.patient(delivery));
    world.runUntil(() -> op.ended, PATIENCE);
    return op;
  }

  private void checkLeaks(Client client, long closedAt) {
    List<Integer> slots = Deployment.TAGS.stream().map(FakeCluster::slot).toList();
    List<String> leaks = Leaks.of(client.engine.dispatcher(), slots);
    client.links.forEach(link -> leaks.add("the connection " + link));
    if (client.loop.lastRun() > closedAt + 2 * PATIENCE) {
      leaks.add("a timer that goes on");
    }
    if (!leaks.isEmpty()) {
      world.fail(Rule.NO_LEAK, client + " is closed, and still has " + leaks);
    }
  }
}
