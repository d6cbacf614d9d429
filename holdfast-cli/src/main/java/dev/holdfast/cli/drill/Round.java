package dev.holdfast.cli.drill;

import dev.holdfast.cli.Converters;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;

/**
 * The plan for one round of a soak: one blow, and the nuisances that overlap it and each other.
 *
 * @param tag picks the primary that is hit
 * @param downSentinel which sentinel is dead for the whole round, or -1
 */
record Round(Blow blow, int tag, int downSentinel, List<Timed> nuisances) {
  /** What breaks a server. There is one at a time, so that some node always has the data. */
  enum Blow {
    NONE,
    KILL,
    FAILOVER,
    FREEZE,
    KILL_REPLICA,
    RESTART,
    LAG,
    RESHARD
  }

  /** What happens to connections and caches, on every data node. */
  enum Nuisance {
    LOST_REPLIES,
    RESET,
    SILENT_DROP,
    SLOW_REPLIES,
    SCRIPT_FLUSH
  }

  /** A nuisance, and how long after the one before it comes. */
  record Timed(Duration after, Nuisance nuisance) {}

  /** Depends on nothing but the generator, so that a seed gives the same rounds again. */
  static Round draw(Random random, Topology topology) {
    boolean cluster = topology == Topology.CLUSTER;
    List<Blow> blows =
        List.copyOf(
            EnumSet.complementOf(
                cluster ? EnumSet.of(Blow.RESTART, Blow.LAG) : EnumSet.of(Blow.RESHARD)));
    Blow blow = blows.get(random.nextInt(blows.size()));
    List<Timed> nuisances = new ArrayList<>();
    for (int left = random.nextInt(4) + (blow == Blow.NONE ? 2 : 0); left > 0; left--) {
      Nuisance nuisance = Nuisance.values()[random.nextInt(Nuisance.values().length)];
      nuisances.add(new Timed(Duration.ofMillis(random.nextInt(1200)), nuisance));
    }
    int downSentinel = !cluster && random.nextInt(4) == 0 ? random.nextInt(3) : -1;
    return new Round(blow, random.nextInt(Keys.COUNT), downSentinel, List.copyOf(nuisances));
  }

  List<String> faults() {
    List<String> names = new ArrayList<>();
    if (blow != Blow.NONE) {
      names.add(Converters.name(blow));
    }
    if (downSentinel >= 0) {
      names.add("sentinel-down");
    }
    nuisances.forEach(timed -> names.add(Converters.name(timed.nuisance())));
    return names;
  }
}
