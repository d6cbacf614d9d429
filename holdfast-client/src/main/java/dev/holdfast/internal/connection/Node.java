package dev.holdfast.internal.connection;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.Address;
import dev.holdfast.Durability;
import dev.holdfast.internal.command.Command;
import java.net.ConnectException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One server in one role, and its connections, which open when first needed. Owned by the loop.
 *
 * <p>Plain calls share one connection. Each {@link Durability} shares another, so that nobody else
 * waits behind its {@code WAIT}. The rest are leased from a pool.
 */
public final class Node {
  /** However many calls are retrying, a server that is down is dialled only this often. */
  private static final long MAX_DIAL_PAUSE = MILLISECONDS.toNanos(100);

  private static final long FIRST_DIAL_PAUSE = MILLISECONDS.toNanos(4);

  /** The topology, as a node sees it. */
  public interface Owner {
    /** Decides, now or later, whether a new connection may be made: null lets it. */
    default void mayConnect(Node node, Consumer<@Nullable Fault> decision) {
      decision.accept(null);
    }

    /** Returns why a server that greets in this way must not be used, or null. */
    default @Nullable Fault vet(Node node, Greeting greeting) {
      return null;
    }

    /** The node has failed, or has said that it cannot serve. */
    default void troubled(Node node) {}

    /** The node is slow, which may mean nothing, or that the topology has changed. */
    default void suspected(Node node) {}

    /** The node has owed a reply or a greeting for a while, and has said nothing. */
    default void silent(Node node) {
      suspected(node);
    }
  }

  private final Dialer dialer;
  private final Target target;
  private final Owner owner;
  private final Pool pool;
  private final Set<Connection> all = new LinkedHashSet<>();
  private final Set<Lane> lanes = new LinkedHashSet<>();
  private final Map<Durability, Connection> durable = new LinkedHashMap<>();

  private @Nullable Connection plain;
  private @Nullable Fault end;
  private boolean lanesBarred;
  private long dialPause;
  private long nextDial;
  private long lastClientId;
  private int incarnation;

  public Node(Dialer dialer, Target target, Owner owner, int poolSize) {
    this.dialer = dialer;
    this.target = target;
    this.owner = owner;
    this.pool = new Pool(dialer.loop(), poolSize, () -> connect(null));
  }

  public Address address() {
    return target.address();
  }

  /** Returns the connection that calls of this durability share. It may still be connecting. */
  public Connection shared(Durability durability) {
    boolean isPlain = durability.equals(Durability.NONE);
    Connection current = isPlain ? plain : durable.get(durability);
    if (current != null && current.isUsable()) {
      return current;
    }
    Connection fresh = connect(current);
    if (isPlain) {
      plain = fresh;
    } else {
      durable.put(durability, fresh);
    }
    return fresh;
  }

  /** Tries once to reach the server, and tells {@code done} the fault, or null. */
  public void ping(Consumer<@Nullable Fault> done) {
    List<Command<?>> ping = List.of(Command.read("PING"));
    shared(Durability.NONE).send(new Query(ping, pong -> done.accept(null), done));
  }

  /** Starts to open a lane. Returns null unless the shared connection shows that all is well. */
  public @Nullable Lane openLane() {
    if (lanesBarred || !isConnected()) {
      return null;
    }
    Lane lane = new Lane(dialer, target);
    Connection connection = lane.connection();
    lanes.add(lane);
    all.add(connection);
    connection.onSilence(this::reportSilence);
    connection.onClose(
        fault -> {
          lanes.remove(lane);
          all.remove(connection);
        });
    dial(connection);
    return lane;
  }

  /** Closes the lanes and opens none, while every reply has to pass the loop. */
  public void barLanes(boolean barred) {
    lanesBarred = barred;
    if (barred) {
      List.copyOf(lanes).forEach(Lane::retire);
    }
  }

  /** Returns whether the connection of plain calls is open, and is to stay so. */
  public boolean isConnected() {
    return plain != null && plain.isReady() && plain.isUsable();
  }

  public Pool pool() {
    return pool;
  }

  public void reportTrouble() {
    if (end == null) {
      owner.troubled(this);
    }
  }

  public void reportSuspicion() {
    if (end == null) {
      owner.suspected(this);
    }
  }

  /** Returns a number that changes when the server is seen to have restarted. */
  public int incarnation() {
    return incarnation;
  }

  /** Returns why this node is no longer used, or null while it is. */
  public @Nullable Fault end() {
    return end;
  }

  /** Lets calls in flight finish, and closes. Leased connections carry on. */
  public void disconnect() {
    pool.closeIdle();
    List.copyOf(lanes).forEach(Lane::retire);
    List.copyOf(durable.values()).forEach(Connection::retire);
    if (plain != null) {
      plain.retire();
    }
  }

  /** Lets calls in flight finish, and closes every connection for good. */
  public void retire(Fault fault) {
    end(fault, connection -> retire(connection, fault));
  }

  /** Gives back what is queued behind a full socket, before later calls overtake it elsewhere. */
  public void recall(Fault fault) {
    List.copyOf(all).forEach(connection -> connection.recall(fault));
  }

  /** Closes every connection now, and for good. */
  public void close(Fault fault) {
    end(fault, connection -> connection.close(fault));
  }

  private static void retire(Connection connection, Fault fault) {
    if (connection.isReady()) {
      connection.retire();
    } else {
      connection.close(fault);
    }
  }

  private void end(Fault fault, Consumer<Connection> ending) {
    end = fault;
    // First, because callers go on using a lane while the loop runs the others' callbacks.
    List.copyOf(lanes).forEach(Lane::retire);
    pool.close(fault);
    List.copyOf(all).forEach(ending);
  }

  /** A successor waits until its predecessor has finished, so that no write overtakes another. */
  private Connection connect(@Nullable Connection predecessor) {
    Connection connection = new Connection(dialer, target);
    if (end != null) {
      connection.close(end);
      return connection;
    }
    all.add(connection);
    connection.onSilence(this::reportSilence);
    connection.onClose(fault -> closed(connection, fault));
    if (predecessor == null) {
      dialSoon(connection);
    } else {
      predecessor.onClose(fault -> dialSoon(connection));
    }
    return connection;
  }

  private void dialSoon(Connection connection) {
    long pause = Math.max(0, nextDial - dialer.loop().now());
    dialer.loop().schedule(pause, () -> dial(connection));
  }

  private void dial(Connection connection) {
    if (!all.contains(connection)) {
      return;
    }
    owner.mayConnect(
        this,
        refusal -> {
          if (refusal == null) {
            open(connection);
          } else {
            connection.close(refusal);
          }
        });
  }

  /** A frozen server's kernel accepts connections, so its silence can also fall in a handshake. */
  private void open(Connection connection) {
    long overdue = dialer.loop().now() + MILLISECONDS.toNanos(Liveness.SUSPECT_MILLIS);
    Runnable reportIfOverdue =
        () -> {
          if (!connection.wasReady() && dialer.loop().now() >= overdue) {
            reportSilence();
          }
        };
    connection.onClose(fault -> reportIfOverdue.run());
    connection.open(
        greeting -> {
          reportIfOverdue.run();
          return vet(greeting);
        });
  }

  private void reportSilence() {
    if (end == null) {
      owner.silent(this);
    }
  }

  private @Nullable Fault vet(Greeting greeting) {
    // With no other connection open, a number that has not grown means a new process.
    if (greeting.clientId() < lastClientId && all.stream().noneMatch(Connection::isReady)) {
      incarnation++;
    }
    lastClientId = greeting.clientId();
    Fault refusal = owner.vet(this, greeting);
    if (refusal == null) {
      dialPause = 0;
      nextDial = 0;
    }
    return refusal;
  }

  private void closed(Connection connection, Fault fault) {
    all.remove(connection);
    if (fault.isWanted()) {
      return;
    }
    if (!connection.wasReady()) {
      dialPause = Math.min(MAX_DIAL_PAUSE, Math.max(FIRST_DIAL_PAUSE, dialPause * 2));
      nextDial = dialer.loop().now() + dialPause;
    }
    if (fault.cause() instanceof ConnectException) {
      incarnation++;
    }
    // What struck this connection has probably struck the lanes, which nobody is watching.
    List.copyOf(lanes).forEach(Lane::retire);
    reportTrouble();
  }
}
