package dev.holdfast.internal.topology.sentinel;

import static dev.holdfast.internal.topology.sentinel.Views.A;
import static dev.holdfast.internal.topology.sentinel.Views.B;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoticeTest {
  @ParameterizedTest
  @CsvSource({
    "+try-failover, master svc a 1, TRYING",
    "+elected-leader, master svc a 1, LEADING",
    "+selected-slave, slave b:2 b 2 @ svc a 1, LEADING",
    "+promoted-slave, slave b:2 b 2 @ svc a 1, PROMOTED",
    "+switch-master, svc a 1 b 2, PROMOTED",
    "-failover-abort-not-elected, master svc a 1, ABORTED",
    "-failover-abort-slave-timeout, master svc a 1, ABORTED",
    "+odown, master svc a 1 #quorum 2/2, CHANGE",
    "+sdown, sentinel 0f c 3 @ svc a 1, CHANGE"
  })
  void eventOfTheServiceIsUnderstood(String channel, String payload, Notice.Kind kind) {
    assertThat(Notice.parse(channel, payload, "svc"))
        .isEqualTo(new Notice(kind, A, kind == Notice.Kind.PROMOTED ? B : null));
    assertThat(Notice.parse(channel, payload, "sv")).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "+new-epoch, 7",
    "+tilt, '#tilt mode entered'",
    "+switch-master, svc a 1",
    "+switch-master, svc a 1 b x",
    "+try-failover, master svc a 0",
    "+sdown, ''",
    "+sdown, ' '"
  })
  void anyOtherTextIsIgnored(String channel, String payload) {
    assertThat(Notice.parse(channel, payload, "svc")).isNull();
  }
}
