package dev.holdfast.sim;

import dev.holdfast.Address;
import java.util.ArrayList;
import java.util.List;

/** A server process: it can crash, freeze, and be cut off from the other servers. */
abstract class Host {
  final World world;
  final Address address;
  final List<Peer> sessions = new ArrayList<>();
  boolean up = true;
  long frozenUntil;
  long isolatedUntil;
  private int lastId;

  Host(World world, String name, int port) {
    this.world = world;
    this.address = Address.of(name, port);
  }

  /** Returns the reply, or {@link Peer#BLOCKED}. */
  abstract Object serve(Peer session, List<String> command);

  final void accept(Peer session) {
    session.id = ++lastId;
    sessions.add(session);
  }

  final boolean isRunning() {
    return up && world.now() >= frozenUntil;
  }

  /** Returns whether the other servers can talk to it. */
  final boolean isReachable() {
    return isRunning() && world.now() >= isolatedUntil;
  }

  final void killClients() {
    List.copyOf(sessions).forEach(Peer::close);
  }

  void crash() {
    up = false;
    frozenUntil = 0;
    lastId = 0;
    killClients();
  }

  void restart() {
    up = true;
  }

  final Object hello(Peer session, List<String> command, String version, String role) {
    session.resp3 = command.get(1).equals("3");
    return role == null
        ? Resp.fields("version", version, "id", session.id, "mode", "sentinel")
        : Resp.fields("version", version, "id", session.id, "role", role);
  }

  final Object unknown(List<String> command) {
    world.fail(Rule.NO_CRASH, "the fake " + this + " does not know " + command);
    return Resp.error("ERR unknown command");
  }

  @Override
  public final String toString() {
    return address.host();
  }
}
