package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;

import java.util.List;
import java.util.function.Predicate;

/** Things that go wrong. Each mends itself in time, except that a dropped connection stays so. */
final class Faults {
  private final World world;
  private final Deployment deployment;
  private final List<Client> clients;
  private long mendedAt;

  Faults(Deployment deployment, List<Client> clients) {
    this.world = deployment.world;
    this.deployment = deployment;
    this.clients = clients;
  }

  long mendedAt() {
    return mendedAt;
  }

  void strike() {
    if (world.chance(0.2)) {
      world.log(() -> "FAULT the nodes forget their scripts");
      deployment.nodes.forEach(node -> node.scripts.clear());
    }
    int dice = world.between(0, 99);
    if (dice < 38) {
      strikeLink();
    } else if (dice < 53) {
      world.log(() -> "FAULT an operator acts");
      deployment.operate();
    } else if (dice < 73) {
      strikeHost(world.chance(0.7) ? primary() : world.pick(deployment.hosts));
    } else if (dice < 85) {
      upset(primary());
    } else if (deployment instanceof SentinelService service && dice < 96) {
      strikeSentinel(world.pick(service.sentinels));
    } else {
      strikeClient(world.pick(clients));
    }
  }

  private DataNode primary() {
    return deployment.primaryOf(world.pick(Deployment.TAGS));
  }

  private void strikeLink() {
    boolean toData = world.chance(0.85);
    List<SimLink> links =
        world.pick(clients).links.stream()
            .filter(link -> link.host instanceof DataNode == toData)
            .toList();
    if (links.isEmpty()) {
      return;
    }
    SimLink link = world.pick(links);
    int dice = world.between(0, 9);
    if (dice < 5) {
      // The delay lets requests and replies pile up, for the cut to catch.
      link.delay(lasting(link, "is slow before a cut", 1, 100));
      world.after(world.millis(0.1, 50), () -> cut(link));
    } else if (dice < 7) {
      world.log(() -> "FAULT " + link + " is dropped in silence");
      link.dropInSilence();
    } else if (dice < 9) {
      link.delay(lasting(link, "is slow", 5, 2000));
    } else {
      link.fillSendBuffer(lasting(link, "takes no more bytes", 5, 500));
    }
  }

  private void cut(SimLink link) {
    world.log(() -> "FAULT " + link + " is cut");
    link.cut();
  }

  private void strikeHost(Host host) {
    if (!host.up) {
      return;
    }
    deployment.nodeWasMissed = true;
    int dice = world.between(0, 9);
    if (dice < 5) {
      host.crash();
      world.after(lasting(host, "crashes", 50, 2500), () -> restart(host));
    } else if (dice < 7) {
      host.frozenUntil = world.now() + lasting(host, "freezes", 100, 2500);
    } else {
      host.isolatedUntil = world.now() + lasting(host, "is cut off from the servers", 200, 2500);
    }
  }

  private void restart(Host host) {
    world.log(() -> host + " restarts");
    host.restart();
    if (host instanceof DataNode node) {
      node.refuse(DataNode.LOADING, lasting(node, "is loading", 1, 300));
      if (world.chance(0.15)) {
        world.log(() -> "FAULT " + node + " has lost its data");
        deployment.wiped = true;
        node.data.wipe();
      }
    }
  }

  private void upset(DataNode node) {
    int dice = world.between(0, 9);
    if (dice < 4) {
      String error =
          world.pick(List.of(DataNode.LOADING, DataNode.BUSY, DataNode.NOREPLICAS, DataNode.OOM));
      node.refuse(error, lasting(node, "answers " + error, 1, 400));
    } else if (dice < 7) {
      DataNode replica = world.pick(deployment.nodes);
      replica.data.pausedUntil = world.now() + lasting(replica, "stops replicating", 50, 2000);
    } else if (node.isRunning()) {
      world.log(() -> "FAULT " + node + " evicts the ledgers");
      Predicate<String> ledger = key -> key.startsWith("holdfast:");
      world.countIf(
          node.data.store.keys.keySet().stream().anyMatch(ledger), Situation.LEDGER_EVICTED);
      node.data.change(store -> store.keys.keySet().removeIf(ledger));
    }
  }

  private void strikeSentinel(SentinelNode sentinel) {
    int dice = world.between(0, 9);
    if (dice < 3) {
      sentinel.lagsUntil = world.now() + lasting(sentinel, "lags", 500, 3000);
    } else if (dice < 7) {
      strikeHost(sentinel);
    } else {
      // The events of this time are missed.
      Client client = world.pick(clients);
      long nanos = lasting(client, "loses the sentinels", 200, 2500);
      for (Host host : deployment.hosts) {
        if (host instanceof SentinelNode) {
          client.cutOff(host, nanos);
        }
      }
      client.links.stream().filter(l -> l.host instanceof SentinelNode).toList().forEach(this::cut);
    }
  }

  private void strikeClient(Client client) {
    int dice = world.between(0, 9);
    if (dice < 6) {
      Host host = world.pick(deployment.hosts);
      client.cutOff(host, lasting(client, "cannot reach " + host, 50, 2500));
    } else if (dice < 8) {
      world.log(() -> client + " disconnects");
      client.loop.enter(client.holdfast::disconnect);
    } else if (!client.listens) {
      client.close();
    }
  }

  private long lasting(Object victim, String what, double leastMillis, double mostMillis) {
    long nanos = world.millis(leastMillis, mostMillis);
    world.log(() -> "FAULT " + victim + " " + what + " for " + nanos / MS + " ms");
    mendedAt = Math.max(mendedAt, world.now() + nanos);
    return nanos;
  }
}
