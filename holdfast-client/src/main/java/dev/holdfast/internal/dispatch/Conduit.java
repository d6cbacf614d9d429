package dev.holdfast.internal.dispatch;

import dev.holdfast.Delivery;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.resp.RespWriter;
import dev.holdfast.internal.topology.Shard;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A connection, and what dispatch knows about it. Owned by the loop. */
final class Conduit {
  private static final int MAX_SCRIPTS = 1024;
  private static final Command<?> ASKING = Command.read("ASKING");

  final Connection connection;
  final Shard shard;
  final Node node;
  final Dispatcher dispatcher;

  /** The hashes of the scripts whose source it has carried. */
  private final Set<String> scripts = new HashSet<>();

  private @Nullable Confirmer confirmer;

  /** The last group of guarded writes, while more may still join it. */
  private @Nullable GuardGroup group;

  private Conduit(Connection connection, Shard shard, Node node, Dispatcher dispatcher) {
    this.connection = connection;
    this.shard = shard;
    this.node = node;
    this.dispatcher = dispatcher;
  }

  static Conduit of(Connection connection, Shard shard, Node node, Dispatcher dispatcher) {
    if (connection.attachment() instanceof Conduit known) {
      return known;
    }
    Conduit conduit = new Conduit(connection, shard, node, dispatcher);
    connection.attach(conduit);
    return conduit;
  }

  void send(Call<?> call) {
    call.conduit = this;
    boolean mayJoin =
        call.guard != null
            || (call.isOrdered() && call.options.delivery() == Delivery.EXACTLY_ONCE);
    if (mayJoin && group != null && group.tryJoin(call)) {
      return;
    }
    if (call.guard != null) {
      group = new GuardGroup(this, call);
      connection.send(group);
      return;
    }
    if (call.isOrdered()) {
      group = null; // A later write of this thread would overtake the call by joining.
    }
    connection.send(call);
  }

  /** Lets go of a group that takes no more calls. */
  void seal(GuardGroup sealed) {
    if (group == sealed) {
      group = null;
    }
  }

  Fault replaced() {
    return Fault.of(Fault.Kind.REROUTE, node.address() + " is no longer the primary");
  }

  Confirmer confirmer() {
    if (confirmer == null) {
      confirmer = new Confirmer(this);
    }
    return confirmer;
  }

  /** Before 7.0 nothing keeps a script from writing on a primary, so it counts as a write there. */
  void adapt(Command<?> command) {
    if (command.source() != null && lacksReadOnlyScripts() && !connection.greeting().replica()) {
      command.learn(true);
    }
  }

  /**
   * Writes {@code ASKING} if the call was sent here by an {@code ASK}. Returns how many replies.
   */
  int writeAsking(Call<?> call, RespWriter out) {
    if (call.detour == null || call.detour.ask == null) {
      return 0;
    }
    out.command(ASKING);
    call.detour.asking = true;
    return 1;
  }

  /** Writes a command; a script by its hash, if that is allowed and the server should know it. */
  void write(Command<?> command, RespWriter out, boolean mayUseHash) {
    String source = command.source();
    if (source == null) {
      out.command(command);
      return;
    }
    boolean byHash = knows(command.text(0)) && mayUseHash;
    boolean readOnly = command.name().endsWith("_RO") && !lacksReadOnlyScripts();
    out.array(1 + command.count());
    out.bulk((byHash ? "EVALSHA" : "EVAL") + (readOnly ? "_RO" : ""));
    out.bulk(byHash ? command.text(0) : source);
    for (int i = 1; i < command.count(); i++) {
      out.argument(command, i);
    }
  }

  /** Returns whether the script's source has been sent. If not, the caller must now send it. */
  boolean knows(String sha1) {
    if (scripts.size() >= MAX_SCRIPTS) {
      scripts.clear();
    }
    return !scripts.add(sha1);
  }

  void forgetScripts() {
    scripts.clear();
  }

  private boolean lacksReadOnlyScripts() {
    int major = connection.greeting().major();
    return major > 0 && major < 7;
  }
}
