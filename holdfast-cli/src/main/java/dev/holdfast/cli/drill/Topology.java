package dev.holdfast.cli.drill;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;

/** The servers that a drill starts. */
public enum Topology {
  /** A primary, two replicas and three sentinels. */
  SENTINEL("1 primary, 2 replicas, 3 sentinels", 2),
  /** Three primaries, each with one replica. */
  CLUSTER("a cluster of 3 primaries and 3 replicas", 1);

  private final String description;
  private final int replicas;

  Topology(String description, int replicas) {
    this.description = description;
    this.replicas = replicas;
  }

  /** Returns the faults that a drill can cause here, in their usual order. */
  public List<Fault> faults() {
    return this == CLUSTER
        ? List.of(Fault.KILL, Fault.FAILOVER, Fault.RESHARD)
        : List.copyOf(EnumSet.complementOf(EnumSet.of(Fault.RESHARD)));
  }

  String description() {
    return description;
  }

  /** How many replicas each primary has. */
  int replicas() {
    return replicas;
  }

  /** Returns the name that the command line uses. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
