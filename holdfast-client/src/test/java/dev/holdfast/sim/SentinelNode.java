package dev.holdfast.sim;

import dev.holdfast.Reply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A fake sentinel: its view, the events that it publishes, and the failovers that it runs. */
final class SentinelNode extends Host {
  /** One attempt to replace the primary of an epoch. */
  static final class Attempt {
    final int against;
    String state = "wait_start";
    DataNode promoted;
    boolean over;

    Attempt(int against) {
      this.against = against;
    }
  }

  /** What it last saw of a node. */
  private static final class Sighting {
    long at;
    boolean down;
    boolean replica = true;
    boolean replicated = true;
    boolean linked = true;
  }

  int epoch;

  /** Until then it does not hear of the others' failovers. */
  long lagsUntil;

  private final SentinelService service;
  private final Map<DataNode, Sighting> sightings = new LinkedHashMap<>();
  private DataNode described;
  private Attempt attempt;
  private long nextAttempt;

  SentinelNode(World world, String name, SentinelService service) {
    super(world, name, 26379);
    this.service = service;
    this.described = service.nodes.get(0);
    service.nodes.forEach(node -> sightings.put(node, new Sighting()));
  }

  boolean isLeading() {
    return attempt != null && !attempt.state.equals("wait_start");
  }

  @Override
  void crash() {
    super.crash();
    endAttempt();
    described = service.primaries.get(epoch);
  }

  @Override
  void restart() {
    super.restart();
    sightings.values().forEach(sighting -> sighting.at = world.now());
  }

  // ---- Watching

  void tick() {
    if (!isRunning()) {
      return;
    }
    sightings.forEach(this::look);
    int agreeing = 0;
    for (SentinelNode other : service.sentinels) {
      if (other != this && !(isReachable() && other.isReachable())) {
        continue;
      }
      if (other.epoch > epoch && world.now() >= lagsUntil && world.chance(0.5)) {
        epoch = other.epoch;
        switchOver();
      }
      agreeing += other.described == described && other.sightings.get(described).down ? 1 : 0;
    }
    boolean down = sightings.get(described).down && agreeing >= service.quorum;
    if (down && attempt == null && world.now() >= nextAttempt && world.chance(0.4)) {
      tryFailover(false);
    }
  }

  private void look(DataNode node, Sighting sighting) {
    if (isReachable() && node.isReachable()) {
      sighting.at = world.now();
      // INFO is asked for less often than PING.
      if (world.chance(0.1)) {
        sighting.replica = !node.isPrimary();
        sighting.replicated |= sighting.replica;
        sighting.linked = node.data.isLinked();
      }
    }
    boolean down = world.now() - sighting.at > service.downAfter;
    if (down != sighting.down) {
      sighting.down = down;
      publish(down ? "+sdown" : "-sdown", about(node), heard -> {});
    }
  }

  // ---- Failing over

  void failOverOnRequest() {
    if (isRunning() && attempt == null && !service.hasLeader() && epoch == service.epoch()) {
      tryFailover(true);
    }
  }

  private void tryFailover(boolean forced) {
    Attempt started = new Attempt(epoch);
    attempt = started;
    publish("+try-failover", about(described), heard -> heard.attempting(started));
    step(forced ? 1 : world.millis(1, 100), () -> elect(forced));
  }

  private void elect(boolean forced) {
    long voters = service.sentinels.stream().filter(Host::isReachable).count();
    if (service.hasLeader()
        || epoch < service.epoch()
        || !(forced || (isReachable() && voters > 1))) {
      step(world.millis(100, 2500), () -> abort("not-elected"));
      return;
    }
    attempt.state = "select_slave";
    publish("+elected-leader", about(described), heard -> {});
    step(world.millis(90, 165), this::select);
  }

  private void select() {
    List<DataNode> fit =
        service.nodes.stream()
            .filter(node -> node != described && node.data.primary == described)
            .filter(node -> isReachable() && node.isReachable() && !sightings.get(node).down)
            .toList();
    if (fit.isEmpty()) {
      abort("no-good-slave");
      return;
    }
    // The offsets that a sentinel goes by are old, so any of them may be chosen.
    DataNode chosen = world.pick(fit);
    attempt.state = "wait_promotion";
    publish("+selected-slave", about(chosen), heard -> {});
    step(world.millis(55, 70), () -> promote(chosen));
  }

  private void promote(DataNode chosen) {
    if (!isReachable() || !chosen.isReachable()) {
      step(world.millis(100, 1000), () -> abort("slave-timeout"));
      return;
    }
    chosen.follow(null);
    chosen.killClients();
    step(world.millis(100, 900), () -> announce(chosen));
  }

  private void announce(DataNode chosen) {
    if (!isReachable() || !chosen.isReachable()) {
      abort("slave-timeout");
      return;
    }
    int crowned = service.crown(chosen);
    epoch = crowned;
    attempt.promoted = chosen;
    attempt.state = "reconf_slaves";
    publish("+promoted-slave", about(chosen), heard -> heard.switched(crowned));
    for (DataNode node : service.nodes) {
      if (node != chosen && node != described && node.isReachable()) {
        node.follow(chosen);
        node.killClients();
      }
    }
    step(world.millis(100, 1100), this::switchOver);
  }

  private void switchOver() {
    DataNode old = described;
    int reached = epoch;
    endAttempt();
    described = service.primaries.get(epoch);
    if (old != described) {
      // The old primary is listed as a live replica on trust.
      Sighting fresh = new Sighting();
      fresh.at = world.now();
      fresh.replicated = false;
      fresh.linked = false;
      sightings.put(old, fresh);
      String payload = SentinelService.NAME + " " + where(old) + " " + where(described);
      publish("+switch-master", payload, heard -> heard.switched(reached));
    }
  }

  private void abort(String why) {
    world.count(Situation.FAILOVER_ABORTED);
    endAttempt();
    nextAttempt = world.now() + world.millis(200, 1000);
    publish("-failover-abort-" + why, about(described), heard -> {});
  }

  private void endAttempt() {
    if (attempt != null) {
      attempt.over = true;
      attempt = null;
    }
  }

  private void step(long delay, Runnable next) {
    Attempt current = attempt;
    world.after(
        delay,
        () -> {
          if (attempt == current && isRunning()) {
            next.run();
          } else if (attempt == current) {
            step(frozenUntil - world.now(), next);
          }
        });
  }

  private void publish(String channel, String payload, Consumer<Knowledge> lesson) {
    world.log(() -> this + " publishes " + channel + " " + payload);
    for (Peer session : sessions) {
      if (session.subscribed) {
        Knowledge knowledge = session.link.client.knowledge;
        session.push(
            List.of("pmessage", "*", channel, payload), () -> knowledge.event(this, lesson));
      }
    }
  }

  private String about(DataNode node) {
    String primary = SentinelService.NAME + " " + where(described);
    return node == described
        ? "master " + primary
        : "slave " + node.address + " " + where(node) + " @ " + primary;
  }

  private static String where(DataNode node) {
    return node.address.host() + " " + node.address.port();
  }

  // ---- Answering

  @Override
  Object serve(Peer session, List<String> command) {
    return switch (command.get(0).equals("SENTINEL") ? command.get(1) : command.get(0)) {
      case "HELLO" -> hello(session, command, "7.0.15", null);
      case "PING" ->
          session.subscribed && !session.resp3 ? List.of("pong", "") : new Reply.Status("PONG");
      case "PSUBSCRIBE" -> {
        session.subscribed = true;
        yield new Resp.Push(List.of("psubscribe", "*", 1));
      }
      case "MASTER" -> describePrimary(session);
      case "GET-MASTER-ADDR-BY-NAME" -> List.of(service.primaries.get(epoch).toString(), "6379");
      case "REPLICAS" ->
          service.nodes.stream().filter(node -> node != described).map(this::describe).toList();
      case "SENTINELS" ->
          service.sentinels.stream().filter(other -> other != this).map(this::describe).toList();
      case "MYID" -> {
        session.whenHeard = session.endOfPoll;
        yield toString();
      }
      default -> unknown(command);
    };
  }

  private Object describePrimary(Peer session) {
    long askedAt = session.current.at;
    int told = epoch;
    Attempt live = attempt != null && attempt.promoted == null ? attempt : null;
    session.endOfPoll = () -> session.link.client.knowledge.polled(this, askedAt, told, live);
    String flags =
        "master"
            + (sightings.get(described).down ? ",s_down" : "")
            + (attempt == null ? "" : ",failover_in_progress");
    List<Object> fields = new ArrayList<>(List.of("ip", described.toString(), "port", "6379"));
    Collections.addAll(fields, "flags", flags, "config-epoch", "" + epoch);
    Collections.addAll(fields, "num-other-sentinels", "2");
    if (attempt != null) {
      Collections.addAll(fields, "failover-state", attempt.state);
    }
    return new Resp.Fields(fields);
  }

  private Object describe(DataNode node) {
    Sighting seen = sightings.get(node);
    List<Object> fields = new ArrayList<>(List.of("ip", node.toString(), "port", "6379"));
    Collections.addAll(fields, "flags", seen.down ? "slave,s_down" : "slave");
    Collections.addAll(fields, "role-reported", seen.replica ? "slave" : "master");
    Collections.addAll(fields, "master-host", seen.replicated ? described.toString() : "?");
    Collections.addAll(fields, "master-link-status", seen.linked ? "ok" : "err");
    return new Resp.Fields(fields);
  }

  private Object describe(SentinelNode other) {
    String flags = isReachable() && other.isReachable() ? "sentinel" : "sentinel,s_down";
    String name = other.toString();
    return Resp.fields("ip", name, "port", "26379", "runid", name, "flags", flags);
  }
}
