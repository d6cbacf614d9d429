package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.command.KeyValue;
import dev.holdfast.command.LPosOptions;
import dev.holdfast.command.ListEnd;
import dev.holdfast.command.ListPosition;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Lists. */
interface ListScenarios extends Scenarios {
  @Test
  default void listsGrowAndShrinkAtBothEnds() {
    assertThat(redis().lpushx("k", "x")).isEqualTo(0);
    assertThat(redis().rpush("k", "c", "d")).isEqualTo(2);
    assertThat(redis().lpush("k", "b", "a")).isEqualTo(4);
    assertThat(redis().rpushx("k", "e", "f")).isEqualTo(6);
    assertThat(redis().llen("k")).isEqualTo(6);
    assertThat(redis().lpop("k")).isEqualTo("a");
    assertThat(redis().rpop("k")).isEqualTo("f");
    assertThat(redis().lpop("k", 2)).containsExactly("b", "c");
    assertThat(redis().rpop("k", 5)).containsExactly("e", "d");
    assertThat(redis().lpop("k")).isNull();
    assertThat(redis().rpop("k", 2)).isEmpty();
  }

  @Test
  default void elementsAreEditedInPlace() {
    redis().rpush("k", "a", "b", "a", "c");
    redis().lset("k", 1, "B");
    assertThat(redis().linsert("k", ListPosition.BEFORE, "c", "x")).isEqualTo(5);
    assertThat(redis().linsert("k", ListPosition.AFTER, "none", "x")).isEqualTo(-1);
    assertThat(redis().lrem("k", -1, "a")).isEqualTo(1);
    redis().ltrim("k", 1, -1);
    assertThat(redis().lrange("k", 0, -1)).containsExactly("B", "x", "c");
    assertThat(redis().lindex("k", -1)).isEqualTo("c");
    assertThat(redis().lindex("k", 9)).isNull();
  }

  @Test
  default void elementsAreFoundByValue() {
    redis().rpush("k", "a", "b", "a", "a");
    assertThat(redis().lpos("k", "b")).isEqualTo(1);
    assertThat(redis().lpos("k", "none")).isNull();
    assertThat(redis().lpos("k", "a", LPosOptions.defaults().rank(-1))).isEqualTo(3);
    assertThat(redis().lpos("k", "a", 2)).containsExactly(0L, 2L);
    assertThat(redis().lpos("k", "a", 0, LPosOptions.defaults().rank(2).maxlen(3)))
        .containsExactly(2L);
  }

  @Test
  default void elementsMoveBetweenLists() {
    redis().rpush("from", "a", "b", "c", "d");
    assertThat(redis().lmove("from", "to", ListEnd.LEFT, ListEnd.RIGHT)).isEqualTo("a");
    assertThat(redis().rpoplpush("from", "to")).isEqualTo("d");
    assertThat(redis().blmove("from", "to", ListEnd.LEFT, ListEnd.RIGHT, HOUR)).isEqualTo("b");
    assertThat(redis().brpoplpush("from", "to", Duration.ZERO)).isEqualTo("c");
    assertThat(redis().lrange("to", 0, -1)).containsExactly("c", "d", "a", "b");
    assertThat(redis().lmove("from", "to", ListEnd.LEFT, ListEnd.RIGHT)).isNull();
  }

  @Test
  default void blockingPopsNameTheirList() {
    redis().rpush("k", "a", "b", "c");
    assertThat(redis().blpop(HOUR, "empty", "k")).isEqualTo(new KeyValue<>("k", "a"));
    assertThat(redis().brpop(HOUR, "empty", "k")).isEqualTo(new KeyValue<>("k", "c"));
  }

  @Test
  default void shortestWaitDoesNotBecomeAWaitForEver() {
    assertThat(redis().blpop(Duration.ofNanos(1), "k")).isNull();
    assertThat(redis().brpop(MOMENT, "k")).isNull();
    assertThat(redis().blmove("k", "to", ListEnd.LEFT, ListEnd.LEFT, MOMENT)).isNull();
    assertThat(redis().brpoplpush("k", "to", MOMENT)).isNull();
  }

  @Test
  default void severalElementsArePoppedFromTheFirstListThatHasAny() {
    needsRedis7();
    redis().rpush("k", "a", "b", "c");
    assertThat(redis().lmpop(ListEnd.RIGHT, 2, "empty", "k"))
        .isEqualTo(new KeyValue<>("k", List.of("c", "b")));
    assertThat(redis().blmpop(HOUR, ListEnd.LEFT, 2, "empty", "k"))
        .isEqualTo(new KeyValue<>("k", List.of("a")));
    assertThat(redis().lmpop(ListEnd.LEFT, 1, "k")).isNull();
    assertThat(redis().blmpop(MOMENT, ListEnd.LEFT, 1, "k")).isNull();
  }
}
