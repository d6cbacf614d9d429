package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;

import dev.holdfast.Reply;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A fake Redis server: transactions, scripts, blocking, {@code WAIT}, and its refusals. */
final class DataNode extends Host {
  static final String LOADING = "LOADING Redis is loading the dataset in memory";
  static final String BUSY = "BUSY Redis is busy running a script.";
  static final String READONLY = "READONLY You can't write against a read only replica.";
  static final String NOREPLICAS = "NOREPLICAS Not enough good replicas to write.";
  static final String OOM = "OOM command not allowed when used memory > 'maxmemory'.";

  private static final Set<String> NEED_MEMORY =
      Set.of("RPUSH", "LPUSH", "INCRBY", "ZADD", "HSET", "LSET", "LMOVE", "BLMOVE");

  final Replication data;
  final Map<String, String> scripts = new HashMap<>();
  private final Deployment deployment;
  private String refusal = "";
  private long refusesUntil;

  DataNode(World world, String name, Deployment deployment) {
    super(world, name, 6379);
    this.deployment = deployment;
    this.data = new Replication(this, deployment);
  }

  boolean isPrimary() {
    return data.primary == null;
  }

  /** Answers with {@code error} for a while, to the commands that it applies to. */
  void refuse(String error, long nanos) {
    refusal = error;
    refusesUntil = world.now() + nanos;
  }

  /** Becomes a replica of {@code primary}, or a primary if that is null. */
  void follow(DataNode primary) {
    world.log(() -> this + (primary == null ? " becomes a primary" : " follows " + primary));
    data.follow(primary);
    for (Peer session : List.copyOf(sessions)) {
      if (primary != null && session.retry != null) {
        session.unblock(Resp.error("UNBLOCKED force unblock from blocking operation"));
        session.close();
      }
    }
  }

  void retryBlocked() {
    for (int i = 0; i < sessions.size(); i++) {
      if (sessions.get(i).retry != null && isRunning()) {
        sessions.get(i).retry.run();
      }
    }
  }

  @Override
  void crash() {
    super.crash();
    scripts.clear();
    data.unlink();
  }

  @Override
  Object serve(Peer session, List<String> command) {
    String name = command.get(0);
    Object reply = turnAway(session, command);
    if (reply != null) {
      session.queueSpoiled = true;
      if (name.equals("EXEC")) {
        session.queued = null;
        String why = ((Reply.Failure) reply).message();
        reply = Resp.error("EXECABORT Transaction discarded because of: " + why);
      }
    } else if (session.queued != null && !name.equals("EXEC") && !name.equals("DISCARD")) {
      session.queued.add(command);
      reply = new Reply.Status("QUEUED");
    } else {
      reply = runOrBlock(session, command);
    }
    session.asking = name.equals("ASKING") || (session.asking && session.queued != null);
    boolean wrote = data.commit();
    if (wrote || deployment.anyCommandMovesOffset) {
      session.offset = data.log.size();
    }
    if (wrote) {
      retryBlocked();
    }
    return reply;
  }

  private Object turnAway(Peer session, List<String> command) {
    String name = command.get(0);
    List<List<String>> all =
        name.equals("EXEC") && session.queued != null ? session.queued : List.of(command);
    String error = deployment.redirect(this, session, all);
    if (error != null) {
      return Resp.error(error);
    }
    boolean forAll =
        world.now() < refusesUntil && (refusal.equals(LOADING) || refusal.equals(BUSY));
    if (forAll && !Set.of("HELLO", "MULTI", "DISCARD").contains(name)) {
      error = refusal;
    }
    for (int i = 0; error == null && i < all.size(); i++) {
      error = writeRefusal(all.get(i).get(0));
    }
    world.countIf(error != null, Situation.REFUSED_FOR_NOW);
    return error == null ? null : Resp.error(error);
  }

  private String writeRefusal(String name) {
    if (!Store.WRITES.contains(name)) {
      return null;
    } else if (!isPrimary()) {
      return READONLY;
    } else if (world.now() >= refusesUntil) {
      return null;
    }
    // The check for memory stops after a script's first write.
    boolean passes = refusal.equals(OOM) && (data.hasUncommitted() || !NEED_MEMORY.contains(name));
    return passes ? null : refusal;
  }

  private Object runOrBlock(Peer session, List<String> command) {
    String name = command.get(0);
    if (name.equals("WAIT")) {
      if (!isPrimary()) {
        return Resp.error("ERR WAIT cannot be used with replica instances.");
      }
      int offset = session.offset;
      int wanted = Integer.parseInt(command.get(1));
      return block(
          session,
          Long.parseLong(command.get(2)) * MS,
          () -> data.confirmations(offset) >= wanted,
          () -> data.confirmations(offset));
    }
    if (name.equals("BLPOP") || name.equals("BLMOVE")) {
      boolean blocks = data.store.list(command.get(1)).isEmpty();
      return block(
          session,
          Math.round(Double.parseDouble(command.get(command.size() - 1)) * 1000) * MS,
          () -> !data.store.list(command.get(1)).isEmpty(),
          () -> pop(session, command, blocks));
    }
    return run(session, command);
  }

  private Object pop(Peer session, List<String> command, boolean blocked) {
    Object reply = data.store.list(command.get(1)).isEmpty() ? null : run(session, command);
    // A pop that had blocked does not move the connection's offset.
    if (data.commit() && !blocked) {
      session.offset = data.log.size();
    }
    return reply;
  }

  private Object block(Peer session, long nanos, BooleanSupplier ready, Supplier<Object> reply) {
    if (ready.getAsBoolean()) {
      return reply.get();
    }
    long until = nanos == 0 ? Long.MAX_VALUE : world.now() + nanos;
    session.retry =
        () -> {
          if (ready.getAsBoolean() || world.now() >= until) {
            session.unblock(reply.get());
          }
        };
    if (nanos > 0) {
      world.at(until, this::retryBlocked);
    }
    return Peer.BLOCKED;
  }

  private Object run(Peer session, List<String> command) {
    return switch (command.get(0)) {
      case "HELLO" -> {
        String version = deployment.anyCommandMovesOffset ? "7.0.15" : "7.2.4";
        yield hello(session, command, version, isPrimary() ? "master" : "replica");
      }
      case "PING" -> new Reply.Status("PONG");
      case "SELECT", "ASKING" -> Resp.OK;
      case "READONLY" -> {
        session.readsFromReplica = true;
        yield Resp.OK;
      }
      case "PUBLISH" -> 0;
      case "TIME" -> {
        long micros = world.now() / 1000;
        yield List.of("" + (1_700_000_000 + micros / 1_000_000), "" + micros % 1_000_000);
      }
      case "COMMAND" -> List.of(List.of("rpush", -3, List.of("write", "denyoom"), 1, 1, 1));
      case "CLUSTER" -> deployment.describe(this, command.get(1));
      case "MULTI" -> {
        session.queued = new ArrayList<>();
        session.queueSpoiled = false;
        yield Resp.OK;
      }
      case "EXEC", "DISCARD" -> endTransaction(session, command.get(0));
      case "EVAL", "EVALSHA" -> eval(session, command);
      default -> runOnData(session, command);
    };
  }

  private Object endTransaction(Peer session, String name) {
    List<List<String>> queued = session.queued;
    session.queued = null;
    if (queued == null) {
      return Resp.error("ERR " + name + " without MULTI");
    } else if (name.equals("DISCARD")) {
      return Resp.OK;
    } else if (session.queueSpoiled) {
      return Resp.error("EXECABORT Transaction discarded because of previous errors.");
    }
    return queued.stream().map(command -> run(session, command)).toList();
  }

  private Object eval(Peer session, List<String> command) {
    String source = command.get(1);
    if (command.get(0).equals("EVAL")) {
      scripts.put(deployment.lua.sha1(source), source);
    } else if (scripts.containsKey(source)) {
      source = scripts.get(source);
    } else {
      world.count(Situation.SCRIPT_FORGOTTEN);
      return Resp.error("NOSCRIPT No matching script. Please use EVAL.");
    }
    int end = 3 + Integer.parseInt(command.get(2));
    Object reply =
        deployment.lua.run(
            source,
            command.subList(3, end),
            command.subList(end, command.size()),
            inner -> {
              String error = writeRefusal(inner.get(0));
              return error == null ? run(session, inner) : Resp.error(error);
            });
    if (reply instanceof Reply.Failure failure && failure.message().startsWith("ERR user_script")) {
      world.fail(Rule.NO_CRASH, "a script broke: " + failure.message());
    }
    deployment.afterScript.accept(this);
    return reply;
  }

  private Object runOnData(Peer session, List<String> command) {
    long now = world.now();
    Object reply = data.store.run(command, now);
    if (reply == Store.UNKNOWN) {
      return unknown(command);
    }
    if (Store.WRITES.contains(command.get(0)) && !(reply instanceof Reply.Failure)) {
      data.record(store -> store.run(command, now));
      deployment.audit.wrote(this, session.current, command, reply);
    }
    return reply;
  }
}
