package dev.holdfast.internal.topology.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Reply;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViewTest {
  @ParameterizedTest
  @CsvSource({
    "wait_promotion, old, 7",
    "wait_promotion, new, 8",
    "none, new, 8",
    "reconf_slaves, new, 7"
  })
  void epochIsRaisedOnlyForAPromotionBetweenTheTwoQuestions(
      String state, String named, long epoch) {
    Reply master =
        array(
            "ip",
            "old",
            "port",
            "1",
            "flags",
            "master",
            "config-epoch",
            "7",
            "num-other-sentinels",
            "2",
            "failover-state",
            state);

    View view =
        View.parse(List.of(master, array(named, "1"), array(), array(), new Reply.Status("id")));

    assertThat(view.epoch()).isEqualTo(epoch);
    assertThat(view.primary().host()).isEqualTo(named);
  }

  private static Reply array(String... words) {
    return new Reply.Array(Stream.of(words).<Reply>map(Reply.Status::new).toList());
  }
}
