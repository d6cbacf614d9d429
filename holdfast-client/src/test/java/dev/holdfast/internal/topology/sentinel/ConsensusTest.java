package dev.holdfast.internal.topology.sentinel;

import static dev.holdfast.internal.topology.sentinel.Views.A;
import static dev.holdfast.internal.topology.sentinel.Views.B;
import static dev.holdfast.internal.topology.sentinel.Views.C;
import static dev.holdfast.internal.topology.sentinel.Views.callingDown;
import static dev.holdfast.internal.topology.sentinel.Views.naming;
import static dev.holdfast.internal.topology.sentinel.Views.refusingReplicas;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.Address;
import dev.holdfast.internal.topology.Shard;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConsensusTest {
  static Stream<Arguments> elections() {
    return Stream.of(
        arguments("the highest epoch", List.of(naming(A, 1), naming(A, 1), naming(B, 2)), B),
        arguments("then most voices", List.of(naming(A, 1), naming(B, 1), naming(B, 1)), B),
        arguments(
            "of that epoch",
            List.of(naming(B, 0), naming(B, 0), naming(B, 1), naming(C, 1), naming(C, 1)),
            C),
        arguments("then the current one", List.of(naming(B, 1), naming(A, 1), naming(C, 1)), A));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("elections")
  void primaryIsNamedBy(String rule, List<View> views, Address expected) {
    assertThat(Consensus.leading(views, A).map(View::primary)).as(rule).contains(expected);
  }

  @Test
  void flagsNeedAMajorityAndCountOnlyAgainstTheAddressTheyDescribe() {
    assertThat(Consensus.mostCallDown(List.of(), A)).isFalse();
    assertThat(Consensus.mostCallDown(List.of(callingDown(A, A), naming(A, 0)), A)).isFalse();
    assertThat(
            Consensus.mostCallDown(List.of(callingDown(A, A), callingDown(A, A), naming(A, 0)), A))
        .isTrue();
    assertThat(Consensus.mostCallDown(List.of(callingDown(B, A)), B)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    // flag, replicating, seen, linked, readable, promotable, promotable if it was the primary
    "slave, true, true, true, true, 1, 1",
    "slave, true, true, false, false, 1, 1",
    "slave, true, false, false, false, 1, 0",
    "slave, false, true, true, false, 0, 0",
    "disconnected, true, true, true, false, 1, 1",
    "s_down, true, true, true, false, 0, 0"
  })
  void replicaIsReadIfLinkedAndCountedIfItCouldBePromoted(
      String flag,
      boolean replicating,
      boolean seen,
      boolean linked,
      boolean readable,
      int promotable,
      int ifFormer) {
    List<View> views =
        List.of(naming(A, 1, new View.Member(B, "", Set.of(flag), replicating, seen, linked)));
    assertThat(Consensus.readable(views, A).contains(B)).isEqualTo(readable);
    assertThat(Consensus.promotable(views, A, null)).hasValue(promotable);
    assertThat(Consensus.promotable(views, A, B)).hasValue(ifFormer);
  }

  @Test
  void sentinelThatRefusesToListTheReplicasHasNoSayInThem() {
    View listing = naming(A, 0, new View.Member(B, "", Set.of("slave"), true, true, true));
    List<View> views = List.of(refusingReplicas(A), refusingReplicas(A), listing);
    assertThat(Consensus.readable(views, A)).containsExactly(B);
    assertThat(Consensus.promotable(views, A, null)).hasValue(1);
    assertThat(Consensus.promotable(views.subList(0, 2), A, null)).hasValue(Shard.UNCOUNTED);
  }

  @Test
  void sentinelThatNamesAnotherPrimarySaysNothingOfTheReplicas() {
    List<View> views =
        List.of(naming(C, 0, new View.Member(B, "", Set.of("slave"), true, true, true)));
    assertThat(Consensus.readable(views, A)).isEmpty();
    assertThat(Consensus.promotable(views, A, null)).isEmpty();
  }
}
