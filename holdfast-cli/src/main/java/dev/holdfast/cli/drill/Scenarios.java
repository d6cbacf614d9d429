package dev.holdfast.cli.drill;

import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import dev.holdfast.testkit.SlotMigration;
import dev.holdfast.testkit.Trap;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The steps of each fault. Each returns when the servers have a primary for every key again. */
final class Scenarios {
  private static final int LOST_REPLIES = 50;
  private static final Duration LAG = Duration.ofMillis(500);
  private static final Duration HALF_MOVED = Duration.ofMillis(150);
  private static final Duration SLOT_LIMIT = Duration.ofSeconds(1);

  private final Stage stage;
  private final Servers servers;
  private final String key;

  /** The faults hit the primary of this key. */
  Scenarios(Stage stage, String key) {
    this.stage = stage;
    this.servers = stage.servers();
    this.key = key;
  }

  void run(Fault fault) {
    switch (fault) {
      case FAILOVER -> failover();
      case RESTART -> restart();
      case FREEZE -> freezeAtRest();
      case KILL -> kill();
      case LOST_REPLIES -> loseReplies();
      case SILENT_DROP -> dropSilently();
      case LAG -> lag();
      case RESHARD -> reshard();
      case QUEUE -> throw new IllegalArgumentException("The queue has a drill of its own");
    }
  }

  void failover() {
    catchUp();
    if (servers.group() instanceof RedisCluster cluster) {
      RedisServer replica = servers.replicasOf(key).get(0);
      stage.mark("CLUSTER FAILOVER");
      cluster.failover(replica);
      stage.mark("all nodes agree on the new primary");
    } else if (servers.group() instanceof SentinelGroup group) {
      stage.mark("SENTINEL FAILOVER");
      group.failover();
    }
  }

  void kill() {
    RedisServer old = servers.primaryOf(key);
    crash(old, catchUp(), () -> servers.awaitReplaced(key, old));
    if (servers.topology() == Topology.CLUSTER) {
      // Until it is back the shard has no replica, and no durable write can be acknowledged.
      stage.mark("its replica has taken over; the dead node restarts");
      old.restartEmpty();
      servers.awaitSettled();
      stage.mark("the shard has a replica again");
    }
  }

  void restart() {
    RedisServer old = servers.primaryOf(key);
    List<RedisServer> replicas = servers.replicasOf(key);
    // Any sooner, and the replicas would copy the empty primary, which no client can survive.
    crash(
        old,
        catchUp(),
        () -> Waits.until("a promotion", () -> replicas.stream().anyMatch(Scenarios::saysPrimary)));
    stage.mark("a replica says it is the primary; the old one restarts, empty");
    old.restartEmpty();
    servers.awaitReplaced(key, old);
  }

  void lag() {
    RedisServer old = servers.primaryOf(key);
    long caughtUp = catchUp();
    stage.mark("replication stops");
    old.cutOffReplicas();
    Waits.pause(LAG);
    crash(old, caughtUp, () -> servers.awaitReplaced(key, old));
  }

  /** A freeze in full flow can fall between a reply and its replication, just as a crash can. */
  void freeze() {
    RedisServer old = servers.primaryOf(key);
    long caughtUp = catchUp();
    stage.mark("SIGSTOP to the primary");
    old.freeze();
    long down = System.nanoTime();
    servers.awaitReplaced(key, old);
    stage.add(new Crash(caughtUp, down, System.nanoTime()));
    thaw(old);
  }

  /** Returns how long the slot took, until every node knew its new owner. */
  Duration moveSlot() {
    RedisCluster cluster = (RedisCluster) servers.group();
    List<RedisServer> primaries = cluster.primaries();
    int next = (primaries.indexOf(cluster.primaryOf(key)) + 1) % primaries.size();
    long start = System.nanoTime();
    SlotMigration migration = cluster.beginMigration(RedisCluster.slotOf(key), primaries.get(next));
    // With keys on both sides, clients meet ASK and TRYAGAIN, and not only MOVED.
    migration.moveKeys(stage.loads().stream().map(this::listInSlot).toArray(String[]::new));
    Waits.pause(HALF_MOVED);
    migration.finish();
    return Duration.ofNanos(System.nanoTime() - start);
  }

  private String listInSlot(Load load) {
    return load.keys().prefix() + key;
  }

  /** The replicas have every acknowledged write here, so that any loss is the client's doing. */
  private void freezeAtRest() {
    RedisServer old = servers.primaryOf(key);
    stage.atRest(
        () -> {
          catchUp();
          stage.mark("SIGSTOP to the primary");
          old.freeze();
        });
    servers.awaitReplaced(key, old);
    thaw(old);
  }

  private void thaw(RedisServer old) {
    stage.mark("the old primary thaws, and answers what it was sent");
    old.thaw();
  }

  private void loseReplies() {
    FaultProxy proxy = servers.group().proxyOf(servers.primaryOf(key));
    catchUp();
    stage.mark("the first reply is lost");
    for (int i = 0; i < LOST_REPLIES; i++) {
      List<Trap> traps =
          stage.loads().stream().map(load -> proxy.loseNextReply(load.keys().prefix())).toList();
      Waits.until("a write through the proxy", () -> traps.stream().allMatch(Trap::hasSprung));
      // Otherwise the next cut would mostly hit the retry of the same write.
      for (Load load : stage.loads()) {
        long goal = load.acknowledged() + Load.WRITERS;
        Waits.within(Duration.ofSeconds(1), () -> load.acknowledged() >= goal);
      }
    }
    stage.mark("the " + LOST_REPLIES + "th reply is lost");
  }

  private void dropSilently() {
    FaultProxy proxy = servers.group().proxyOf(servers.primaryOf(key));
    catchUp();
    proxy.goSilent();
    // Marked afterwards, so that no write that began after the mark can have slipped through.
    stage.mark("the open connections go silent");
  }

  private void reshard() {
    catchUp();
    stage.mark("the first of " + Keys.COUNT + " slots begins to move");
    Duration slowest =
        IntStream.range(0, Keys.COUNT)
            .mapToObj(index -> new Scenarios(stage, Keys.tag(index)).moveSlot())
            .max(Comparator.naturalOrder())
            .orElseThrow();
    stage.mark("the last slot has moved");
    stage.add(
        new Check(
            "each slot moves in under 1 s",
            slowest.compareTo(SLOT_LIMIT) < 0,
            "slowest " + Formats.time(slowest)));
  }

  private void crash(RedisServer primary, long caughtUp, Runnable awaitSuccessor) {
    stage.mark("kill -9 the primary");
    primary.kill();
    long down = System.nanoTime();
    awaitSuccessor.run();
    stage.add(new Crash(caughtUp, down, System.nanoTime()));
  }

  /** Returns a time such that the replicas have every write that was acknowledged before it. */
  private long catchUp() {
    long now = System.nanoTime();
    servers.awaitReplicasCaughtUp();
    return now;
  }

  private static boolean saysPrimary(RedisServer node) {
    return "master".equals(((List<?>) node.call("ROLE")).get(0));
  }
}
