package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.command.Claimed;
import dev.holdfast.command.ConsumerInfo;
import dev.holdfast.command.GroupInfo;
import dev.holdfast.command.PendingEntry;
import dev.holdfast.command.PendingSummary;
import dev.holdfast.command.StreamEntry;
import dev.holdfast.command.StreamInfo;
import dev.holdfast.command.XAddOptions;
import dev.holdfast.command.XClaimOptions;
import dev.holdfast.command.XGroupCreateOptions;
import dev.holdfast.command.XPendingOptions;
import dev.holdfast.command.XReadOptions;
import dev.holdfast.command.XTrimOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Streams and their consumer groups. */
interface StreamScenarios extends Scenarios {
  @Test
  default void entriesAreAppendedAndReadInOrder() {
    assertThat(redis().xadd("k", Map.of("f", "v"), XAddOptions.defaults().nomkstream())).isNull();
    append(3);
    assertThat(redis().xlen("k")).isEqualTo(3);
    assertThat(redis().xrange("k", "(1-0", "+")).isEqualTo(List.of(number(2), number(3)));
    assertThat(redis().xrange("k", "-", "+", 1)).isEqualTo(List.of(number(1)));
    assertThat(redis().xrevrange("k", "2", "-")).isEqualTo(List.of(number(2), number(1)));
    assertThat(redis().xrevrange("k", "+", "-", 1)).isEqualTo(List.of(number(3)));
    redis().xsetid("k", "9000000000000-4");
    assertThat(redis().xadd("k", Map.of("f", "v"))).isEqualTo("9000000000000-5");
  }

  @Test
  default void entriesAreDeletedAndTrimmed() {
    append(6);
    assertThat(redis().xdel("k", "6-0", "9-0")).isEqualTo(1);
    assertThat(redis().xtrim("k", XTrimOptions.ofMaxlen(4).approximately())).isEqualTo(0);
    assertThat(redis().xtrim("k", XTrimOptions.ofMaxlen(4))).isEqualTo(1);
    assertThat(redis().xtrim("k", XTrimOptions.ofMinid("4"))).isEqualTo(2);
    redis()
        .xadd(
            "k", Map.of("n", "7"), XAddOptions.defaults().id("7-0").trim(XTrimOptions.ofMaxlen(2)));
    assertThat(redis().xrange("k", "-", "+")).isEqualTo(List.of(number(5), number(7)));
    assertThat(redis().xtrim("k", XTrimOptions.ofMaxlen(0).approximately(1000))).isEqualTo(2);
  }

  @Test
  default void severalStreamsAreReadAtOnce() {
    append(2);
    assertThat(redis().xread(Map.of("k", "1-0", "empty", "0")))
        .isEqualTo(Map.of("k", List.of(number(2))));
    assertThat(redis().xread(Map.of("k", "2-0"))).isEmpty();
    assertThat(redis().xread(Map.of("k", "0"), XReadOptions.defaults().count(1).block(HOUR)))
        .isEqualTo(Map.of("k", List.of(number(1))));
    assertThat(redis().xread(Map.of("k", "$"), XReadOptions.defaults().block(Duration.ofNanos(1))))
        .isEmpty();
  }

  @Test
  default void streamIsDescribed() {
    append(2);
    redis().xgroupCreate("k", "g", "0");
    boolean counted = server().binary().isAtLeast(7, 0);
    assertThat(redis().xinfoStream("k"))
        .isEqualTo(
            new StreamInfo<>(
                2, 1, "2-0", number(1), number(2), counted ? 2L : null, counted ? "0-0" : null));
    redis().xreadgroup("g", "c", Map.of("k", ">"), XReadOptions.defaults().count(1));
    assertThat(redis().xinfoGroups("k"))
        .containsExactly(new GroupInfo("g", 1, 1, "1-0", counted ? 1L : null, counted ? 1L : null));
    ConsumerInfo consumer = redis().xinfoConsumers("k", "g").get(0);
    assertThat(consumer.name()).isEqualTo("c");
    assertThat(consumer.pending()).isEqualTo(1);
    assertThat(consumer.idle()).isBetween(Duration.ZERO, HOUR);
  }

  @Test
  default void groupsAndConsumersComeAndGo() {
    redis().xgroupCreate("k", "g", "$", XGroupCreateOptions.defaults().mkstream());
    assertThat(redis().xinfoStream("k").firstEntry()).isNull();
    assertServerError("BUSYGROUP", () -> redis().xgroupCreate("k", "g", "$"));
    assertThat(redis().xgroupCreateconsumer("k", "g", "c")).isTrue();
    append(3);
    redis().xgroupSetid("k", "g", "2-0");
    assertThat(redis().xreadgroup("g", "c", Map.of("k", ">")))
        .isEqualTo(Map.of("k", List.of(number(3))));
    assertThat(
            redis().xreadgroup("g", "c", Map.of("k", ">"), XReadOptions.defaults().block(MOMENT)))
        .isEmpty();
    assertThat(redis().xgroupDelconsumer("k", "g", "c")).isEqualTo(1);
    assertThat(redis().xgroupDestroy("k", "g")).isTrue();
    assertThat(redis().xgroupDestroy("k", "g")).isFalse();
  }

  @Test
  default void groupCanStartWithACountOfEntriesRead() {
    needsRedis7();
    append(3);
    redis().xgroupCreate("k", "g", "2-0", XGroupCreateOptions.defaults().entriesRead(2));
    assertThat(redis().xinfoGroups("k").get(0).entriesRead()).isEqualTo(2);
  }

  @Test
  default void entriesStayPendingUntilTheyAreAcknowledged() {
    append(4);
    redis().xgroupCreate("k", "g", "0");
    redis().xreadgroup("g", "c", Map.of("k", ">"), XReadOptions.defaults().count(1).noack());
    assertThat(redis().xpending("k", "g")).isEqualTo(new PendingSummary(0, null, null, Map.of()));
    redis().xreadgroup("g", "c", Map.of("k", ">"));
    assertThat(redis().xack("k", "g", "1-0", "2-0")).isEqualTo(1);
    assertThat(redis().xpending("k", "g"))
        .isEqualTo(new PendingSummary(2, "3-0", "4-0", Map.of("c", 2L)));
    XPendingOptions some = XPendingOptions.ofCount(10);
    assertThat(redis().xpending("k", "g", some.consumer("c").range("4", "+")))
        .extracting(PendingEntry::id)
        .containsExactly("4-0");
    assertThat(redis().xpending("k", "g", some.idle(HOUR))).isEmpty();
    redis().xdel("k", "3-0");
    assertThat(redis().xreadgroup("g", "c", Map.of("k", "0")).get("k"))
        .isEqualTo(List.of(new StreamEntry<>("3-0", Map.of()), number(4)));
  }

  @Test
  default void idleEntriesAreClaimed() {
    append(3);
    redis().xgroupCreate("k", "g", "0");
    redis().xreadgroup("g", "old", Map.of("k", ">"), XReadOptions.defaults().count(2));
    assertThat(redis().xclaim("k", "g", "new", HOUR, "1-0")).isEmpty();
    assertThat(redis().xclaim("k", "g", "new", Duration.ZERO, "1-0")).isEqualTo(List.of(number(1)));
    assertThat(redis().xclaimJustId("k", "g", "new", Duration.ZERO, "2-0")).containsExactly("2-0");
    XClaimOptions forced = XClaimOptions.defaults().force().retryCount(7).idle(HOUR);
    assertThat(redis().xclaim("k", "g", "new", Duration.ZERO, List.of("3-0"), forced))
        .isEqualTo(List.of(number(3)));
    PendingEntry idle = redis().xpending("k", "g", XPendingOptions.ofCount(9).idle(HOUR)).get(0);
    assertThat(List.of(idle.id(), idle.consumer(), idle.deliveries()))
        .isEqualTo(List.of("3-0", "new", 7L));
    assertThat(idle.idle()).isBetween(HOUR, HOUR.plusMinutes(5));
    XClaimOptions longAgo = XClaimOptions.defaults().time(Instant.now().minus(Duration.ofDays(2)));
    redis().xclaim("k", "g", "new", Duration.ZERO, List.of("1-0"), longAgo);
    assertThat(redis().xclaimJustId("k", "g", "last", Duration.ofDays(1), "1-0", "2-0", "3-0"))
        .containsExactly("1-0");
  }

  @Test
  default void pendingEntriesAreClaimedInPages() {
    append(3);
    redis().xgroupCreate("k", "g", "0");
    redis().xreadgroup("g", "old", Map.of("k", ">"));
    assertThat(redis().xautoclaimJustId("k", "g", "new", Duration.ZERO, "0", 1))
        .isEqualTo(new Claimed<>("2-0", List.of("1-0"), List.of()));
    redis().xdel("k", "2-0");
    List<String> deleted = server().binary().isAtLeast(7, 0) ? List.of("2-0") : List.of();
    assertThat(redis().xautoclaim("k", "g", "new", Duration.ZERO, "2-0", 10))
        .isEqualTo(new Claimed<>("0-0", List.of(number(3)), deleted));
  }

  private void append(int count) {
    for (int n = 1; n <= count; n++) {
      assertThat(redis().xadd("k", number(n).fields(), XAddOptions.defaults().id(n + "-0")))
          .isEqualTo(n + "-0");
    }
  }

  private static StreamEntry<String, String> number(int n) {
    return new StreamEntry<>(n + "-0", Map.of("n", String.valueOf(n)));
  }
}
