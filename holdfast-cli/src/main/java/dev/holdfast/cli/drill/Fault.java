package dev.holdfast.cli.drill;

import java.util.Locale;

/** Something that a drill does to the servers. Each begins with the replicas caught up. */
public enum Fault {
  /** {@code SENTINEL FAILOVER}, or {@code CLUSTER FAILOVER}. */
  FAILOVER("an operator fails the primary over"),
  /** The primary is killed, and restarts empty as soon as a replica calls itself a primary. */
  RESTART("the primary dies, and restarts empty in mid-failover"),
  /** The primary gets SIGSTOP, and SIGCONT once it has been replaced. */
  FREEZE("the primary freezes, and thaws after it was replaced"),
  /** The primary gets SIGKILL. In a cluster it returns as a replica once it has been replaced. */
  KILL("the primary dies by kill -9"),
  /** Fifty times, a write runs and its connection is cut in place of the reply. */
  LOST_REPLIES("50 times, a write runs and its reply is lost"),
  /** The open connections to the primary carry nothing more, and nobody is told. */
  SILENT_DROP("a firewall forgets the connections to the primary"),
  /** The replicas get nothing for half a second, and then the primary gets SIGKILL. */
  LAG("the replicas fall behind, then the primary dies"),
  /** Every slot in use moves to another primary, one after another. */
  RESHARD("every slot in use moves to another primary"),
  /** A test of Holdfast's own {@code Listener}, which takes no other {@link Subject}. */
  QUEUE("listeners die, handlers throw, replies are lost, the primary changes");

  private final String description;

  Fault(String description) {
    this.description = description;
  }

  /** Returns what happens, in a few words. */
  public String description() {
    return description;
  }

  /** The other faults run without a proxy, which would hide a refused connection. */
  boolean needsProxies() {
    return this == LOST_REPLIES || this == SILENT_DROP || this == QUEUE;
  }

  /** Returns the name that the command line uses, such as {@code lost-replies}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
