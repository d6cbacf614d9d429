package dev.holdfast.cli.drill;

import dev.holdfast.cli.drill.Round.Timed;
import dev.holdfast.testkit.ErrorReplyException;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Random faults against one set of servers and one set of clients, with one audit at the end. */
final class Soak {
  static final String NAME = "soak";

  private static final Duration OUTAGE = Duration.ofMillis(1500);
  private static final Duration SLOW_REPLY = Duration.ofMillis(150);
  private static final Duration AFTERMATH = Duration.ofMillis(500);
  private static final int LOST_REPLIES = 5;

  /** A round that is over: when it began, its faults, and what the JVM held afterwards. */
  record Lap(Duration began, List<String> faults, Usage usage) {}

  private final Stage stage;
  private final Servers servers;

  private Soak(Stage stage) {
    this.stage = stage;
    this.servers = stage.servers();
  }

  /** Begins rounds until the time is up, and tells {@code observer} of each. */
  static Trial run(
      Topology topology,
      List<? extends Subject> subjects,
      Duration duration,
      long seed,
      Consumer<Lap> observer) {
    Random random = new Random(seed);
    List<Usage> samples = new ArrayList<>();
    try (Servers servers = Servers.start(topology, true);
        Stage stage = new Stage(servers, step -> {})) {
      stage.begin(subjects, Long.MAX_VALUE);
      stage.mark("the soak begins");
      long start = System.nanoTime();
      Duration elapsed = Duration.ZERO;
      do {
        Round round = Round.draw(random, topology);
        try {
          new Soak(stage).play(round);
        } catch (IllegalStateException | UncheckedIOException | ErrorReplyException e) {
          // The writes so far are still worth their audit.
          String where = "round " + (samples.size() + 1) + " " + round.faults();
          stage.add(new Check("the servers recover", false, where + ": " + e.getMessage()));
          break;
        }
        Usage usage = Usage.measure(servers.group().proxies());
        samples.add(usage);
        observer.accept(new Lap(elapsed, round.faults(), usage));
        elapsed = Duration.ofNanos(System.nanoTime() - start);
      } while (elapsed.compareTo(duration) < 0);
      Usage.judge(samples).forEach(stage::add);
      return stage.finish(NAME);
    }
  }

  private void play(Round round) {
    if (round.downSentinel() >= 0) {
      servers.sentinels().get(round.downSentinel()).kill();
    }
    CompletableFuture<Round> nuisances = Waits.inBackground("nuisances", () -> annoy(round));
    strike(round);
    Waits.resultOf(nuisances);
    Waits.pause(AFTERMATH);
    servers.group().proxies().forEach(proxy -> proxy.delayReplies(Duration.ZERO));
    // Every blow has ended with a promotion, so no replica can copy a node that returns empty.
    servers.group().nodes().stream().filter(n -> !n.isRunning()).forEach(RedisServer::restartEmpty);
    servers.sentinels().stream().filter(s -> !s.isRunning()).forEach(RedisServer::restart);
    servers.awaitSettled();
    // Before the proxies heal, which resets silent connections: the clients must find those.
    stage.awaitRecovery();
    servers.group().proxies().forEach(FaultProxy::heal);
    stage.awaitRecovery();
  }

  private void strike(Round round) {
    String key = Keys.tag(round.tag());
    Scenarios scenarios = new Scenarios(stage, key);
    switch (round.blow()) {
      case NONE -> {}
      case KILL -> scenarios.kill();
      case FAILOVER -> scenarios.failover();
      case FREEZE -> scenarios.freeze();
      case RESTART -> scenarios.restart();
      case LAG -> scenarios.lag();
      case RESHARD -> scenarios.moveSlot();
      case KILL_REPLICA -> {
        List<RedisServer> replicas = servers.replicasOf(key);
        replicas.get(round.tag() % replicas.size()).kill();
        Waits.pause(OUTAGE);
      }
    }
  }

  private Round annoy(Round round) {
    for (Timed timed : round.nuisances()) {
      Waits.pause(timed.after());
      for (RedisServer node : servers.group().nodes()) {
        FaultProxy proxy = servers.group().proxyOf(node);
        switch (timed.nuisance()) {
          case LOST_REPLIES -> loseReplies(proxy);
          case RESET -> proxy.resetConnections();
          case SILENT_DROP -> proxy.goSilent();
          case SLOW_REPLIES -> proxy.delayReplies(SLOW_REPLY);
          case SCRIPT_FLUSH -> flushScripts(node);
        }
      }
    }
    return round;
  }

  private void loseReplies(FaultProxy proxy) {
    for (int i = 0; i < LOST_REPLIES; i++) {
      stage.loads().forEach(load -> proxy.loseNextReply(load.keys().prefix()));
    }
  }

  private static void flushScripts(RedisServer node) {
    try {
      node.call("SCRIPT", "FLUSH");
    } catch (UncheckedIOException | ErrorReplyException e) {
      // The blow has this node down, or loading.
    }
  }
}
