package dev.holdfast.cli.drill;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SoakTest {
  @Test
  void seedGivesTheSameRoundsAgain() {
    assertThat(rounds(7, Topology.SENTINEL))
        .isEqualTo(rounds(7, Topology.SENTINEL))
        .isNotEqualTo(rounds(8, Topology.SENTINEL));
  }

  @Test
  void eachTopologyDrawsItsOwnFaults() {
    assertThat(rounds(1, Topology.SENTINEL).stream().flatMap(round -> round.faults().stream()))
        .contains("kill", "restart", "freeze", "lag", "sentinel-down", "silent-drop")
        .doesNotContain("reshard");
    assertThat(rounds(1, Topology.CLUSTER).stream().flatMap(round -> round.faults().stream()))
        .contains("kill", "failover", "freeze", "reshard", "lost-replies")
        .doesNotContain("sentinel-down", "restart");
  }

  @Test
  void steadyGrowthOfAnyResourceIsALeak() {
    assertThat(leaks(i -> new Usage(i * 200_000L, 0, 0, 0))).containsExactly("heap after GC");
    assertThat(leaks(i -> new Usage(0, i * 500_000L, 0, 0))).containsExactly("direct memory");
    assertThat(leaks(i -> new Usage(0, 0, i, 0))).containsExactly("threads");
    assertThat(leaks(i -> new Usage(0, 0, 0, i))).containsExactly("file descriptors");
  }

  @Test
  void neitherAWarmUpNorASpikeIsALeak() {
    assertThat(leaks(i -> new Usage(Math.min(i, 9) * 5_000_000L, 0, i == 39 ? 500 : 30, 0)))
        .isEmpty();
  }

  @Test
  void tooFewSamplesAreNotJudged() {
    assertThat(Usage.judge(Collections.nCopies(7, new Usage(1, 1, 1, 1)))).isEmpty();
  }

  private static List<Round> rounds(long seed, Topology topology) {
    Random random = new Random(seed);
    return Stream.generate(() -> Round.draw(random, topology)).limit(100).toList();
  }

  private static List<String> leaks(IntFunction<Usage> sample) {
    return Usage.judge(IntStream.range(0, 40).mapToObj(sample).toList()).stream()
        .filter(check -> !check.met())
        .map(check -> check.claim().replace("no growth in ", ""))
        .toList();
  }
}
