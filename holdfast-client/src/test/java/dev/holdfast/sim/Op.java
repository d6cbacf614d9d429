package dev.holdfast.sim;

import dev.holdfast.internal.topology.Shard;
import java.util.ArrayList;
import java.util.List;

/** One command of the workload: what was asked, what the servers did, and what its caller heard. */
final class Op {
  /** The kinds of command. Each carries its operation's id, so that it can be followed. */
  enum Kind {
    PUSH(":log"),
    /** Sent by name, so that the client must ask the server what it is. */
    RAW_PUSH(":log"),
    SCRIPT(":log"),
    /** Writes, and then fails. */
    BROKEN_SCRIPT(":log"),
    ADD(":sum"),
    /** Can never run. */
    WRONG_TYPE(":text"),
    POP(":job:"),
    READ(":echo:");

    private final String suffix;

    Kind(String suffix) {
      this.suffix = suffix;
    }
  }

  final String id;
  final Kind kind;
  final String key;
  final Client.View view;
  final List<Sent> attempts = new ArrayList<>(1);
  final List<Execution> executions = new ArrayList<>(1);

  /** The shard that had its key when it was called, as far as its client knew. */
  final Shard boundFor;

  /** Whether a thread of its own waits for it, so that it keeps order with nothing. */
  boolean blocking;

  /** How often a node has taken it in, by running it or from a primary. */
  int copies;

  boolean ended;
  String result;
  Throwable failure;

  /** The run whose reply its caller got. */
  Execution acknowledged;

  /** Whether the acknowledgement promised that it outlives any failover. */
  boolean mustSurvive;

  Op(String id, Kind kind, String tag, Client.View view) {
    this.id = id;
    this.kind = kind;
    this.key = tag + kind.suffix + (kind.suffix.endsWith(":") ? id : "");
    this.view = view;
    this.boundFor = view.client().engine.topology().shard(FakeCluster.slot(key));
  }

  boolean isWrite() {
    return kind != Kind.READ;
  }

  boolean ran() {
    return !executions.isEmpty();
  }

  @Override
  public String toString() {
    return id + " (" + kind + " " + key + ", " + view + ")";
  }
}
