package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.holdfast.command.Aggregate;
import dev.holdfast.command.GeoAddOptions;
import dev.holdfast.command.GeoMatch;
import dev.holdfast.command.GeoPoint;
import dev.holdfast.command.GeoSearchOptions;
import dev.holdfast.command.GeoUnit;
import dev.holdfast.command.KeyValue;
import dev.holdfast.command.Range;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.command.ScoreEnd;
import dev.holdfast.command.ScoredValue;
import dev.holdfast.command.ZAddOptions;
import dev.holdfast.command.ZCombineOptions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Sorted sets and places. */
interface SortedSetScenarios extends Scenarios {
  @Test
  default void scoresAreStoredAsTheOptionsSay() {
    ZAddOptions options = ZAddOptions.defaults();
    assertThat(redis().zadd("k", 1, "a")).isTrue();
    assertThat(redis().zadd("k", 2, "a")).isFalse();
    assertThat(redis().zadd("k", 1, "a", options.gt().ch())).isFalse();
    assertThat(redis().zadd("k", 1, "a", options.lt().ch())).isTrue();
    assertThat(redis().zadd("k", Map.of("b", 2, "c", 3.5))).isEqualTo(2);
    assertThat(redis().zadd("k", Map.of("b", 5, "d", 4), options.xx().ch())).isEqualTo(1);
    assertThat(redis().zaddIncr("k", 1, "a", options.nx())).isNull();
    assertThat(redis().zaddIncr("k", 1, "a", options)).isEqualTo(2);
    assertThat(redis().zincrby("k", 0.5, "a")).isEqualTo(2.5);
    assertThat(redis().zmscore("k", "a", "b", "d")).containsExactly(2.5, 5.0, null);
    assertThat(redis().zrank("k", "b")).isEqualTo(2);
    assertThat(redis().zrevrank("k", "b")).isEqualTo(0);
    assertThat(redis().zrank("k", "none")).isNull();
    assertThat(redis().zrem("k", "a", "none")).isEqualTo(1);
    assertThat(redis().zcard("k")).isEqualTo(2);
    assertThat(redis().zscore("k", "a")).isNull();
  }

  @Test
  default void scoresKeepEveryDigit() {
    for (double score :
        new double[] {0.1 + 0.2, 1e300, -1e-300, 9007199254740992.0, Double.NEGATIVE_INFINITY}) {
      redis().del("k");
      assertThat(redis().zincrby("k", score, "m")).isEqualTo(score);
      assertThat(redis().zscore("k", "m")).isEqualTo(score);
      assertThat(redis().zrangebyscore("k", score, score)).containsExactly("m");
      assertThat(redis().zpopmin("k")).isEqualTo(scored("m", score));
    }
  }

  @Test
  default void membersAreReadByRank() {
    fill("k");
    assertThat(redis().zrange("k", 1, -2)).containsExactly("b", "c");
    assertThat(redis().zrevrange("k", 0, 1)).containsExactly("d", "c");
    assertThat(redis().zrangeWithScores("k", 0, 1))
        .isEqualTo(List.of(scored("a", 1), scored("b", 2)));
    assertThat(redis().zrevrangeWithScores("k", 0, 0)).isEqualTo(List.of(scored("d", 4)));
    assertThat(redis().zrangeWithScores("none", 0, -1)).isEmpty();
  }

  @Test
  default void membersAreReadByScore() {
    fill("k");
    assertThat(redis().zrangebyscore("k", 2, 3)).containsExactly("b", "c");
    assertThat(redis().zrangebyscore("k", Range.openClosed(1, 3))).containsExactly("b", "c");
    assertThat(redis().zrangebyscore("k", Range.all(), 1, 2)).containsExactly("b", "c");
    assertThat(redis().zrevrangebyscore("k", Range.closedOpen(1, 3))).containsExactly("b", "a");
    assertThat(redis().zrevrangebyscore("k", Range.atLeast(2), 1, 5)).containsExactly("c", "b");
    assertThat(redis().zrangebyscoreWithScores("k", Range.lessThan(2)))
        .isEqualTo(List.of(scored("a", 1)));
    assertThat(redis().zrangebyscoreWithScores("k", Range.greaterThan(1), 0, 1))
        .isEqualTo(List.of(scored("b", 2)));
    assertThat(redis().zrevrangebyscoreWithScores("k", Range.atMost(2)))
        .isEqualTo(List.of(scored("b", 2), scored("a", 1)));
    assertThat(redis().zrevrangebyscoreWithScores("k", Range.all(), 0, 1))
        .isEqualTo(List.of(scored("d", 4)));
    assertThat(redis().zcount("k", Range.open(1, 4))).isEqualTo(2);
  }

  @Test
  default void membersAreReadByTheirBytes() {
    redis().zadd("k", Map.of("(", 0, "-", 0, "a", 0, "é", 0));
    assertThat(redis().zrangebylex("k", Range.closed("-", "é"))).containsExactly("-", "a", "é");
    assertThat(redis().zrangebylex("k", Range.greaterThan("("), 1, 1)).containsExactly("a");
    assertThat(redis().zrevrangebylex("k", Range.closedOpen("(", "a"))).containsExactly("-", "(");
    assertThat(redis().zrevrangebylex("k", Range.all(), 0, 1)).containsExactly("é");
    assertThat(redis().zlexcount("k", Range.atMost("a"))).isEqualTo(3);
    assertThat(redis().zrangestorebylex("out", "k", Range.lessThan("a"))).isEqualTo(2);
    assertThat(redis().zrangestorebylex("out", "k", Range.all(), 1, 1)).isEqualTo(1);
    assertThat(redis().zrange("out", 0, -1)).containsExactly("-");
    assertThat(redis().zrevrangestorebylex("out", "k", Range.all(), 1, 1)).isEqualTo(1);
    assertThat(redis().zrange("out", 0, -1)).containsExactly("a");
    assertThat(redis().zremrangebylex("k", Range.atLeast("a"))).isEqualTo(2);
  }

  @Test
  default void rangesAreStoredAndRemoved() {
    fill("k");
    assertThat(redis().zrangestore("out", "k", 0, 1)).isEqualTo(2);
    assertThat(redis().zrevrangestore("out", "k", 0, 1)).isEqualTo(2);
    assertThat(redis().zrange("out", 0, -1)).containsExactly("c", "d");
    assertThat(redis().zrangestorebyscore("out", "k", Range.atLeast(2))).isEqualTo(3);
    assertThat(redis().zrangestorebyscore("out", "k", Range.atLeast(2), 0, 1)).isEqualTo(1);
    assertThat(redis().zrange("out", 0, -1)).containsExactly("b");
    assertThat(redis().zrevrangestorebyscore("out", "k", Range.atLeast(2), 0, 1)).isEqualTo(1);
    assertThat(redis().zrange("out", 0, -1)).containsExactly("d");
    assertThat(redis().zremrangebyrank("k", 0, 0)).isEqualTo(1);
    assertThat(redis().zremrangebyscore("k", Range.greaterThan(2))).isEqualTo(2);
    assertThat(redis().zrange("k", 0, -1)).containsExactly("b");
  }

  @Test
  default void membersArePoppedFromBothEnds() {
    fill("k");
    assertThat(redis().zpopmax("k")).isEqualTo(scored("d", 4));
    assertThat(redis().zpopmin("k", 2)).isEqualTo(List.of(scored("a", 1), scored("b", 2)));
    assertThat(redis().zpopmax("k", 2)).isEqualTo(List.of(scored("c", 3)));
    assertThat(redis().zpopmin("k")).isNull();
    assertThat(redis().zpopmin("k", 2)).isEmpty();
    assertThat(redis().bzpopmin(MOMENT, "k")).isNull();
    fill("k");
    assertThat(redis().bzpopmin(HOUR, "empty", "k")).isEqualTo(new KeyValue<>("k", scored("a", 1)));
    assertThat(redis().bzpopmax(HOUR, "empty", "k")).isEqualTo(new KeyValue<>("k", scored("d", 4)));
  }

  @Test
  default void severalMembersArePoppedOrCountedAcrossSortedSets() {
    needsRedis7();
    assertThat(redis().zmpop(ScoreEnd.MIN, 1, "k")).isNull();
    assertThat(redis().bzmpop(MOMENT, ScoreEnd.MIN, 1, "k")).isNull();
    fill("k");
    assertThat(redis().zmpop(ScoreEnd.MIN, 2, "empty", "k"))
        .isEqualTo(new KeyValue<>("k", List.of(scored("a", 1), scored("b", 2))));
    fill("full");
    assertThat(redis().zintercard(0, "k", "full")).isEqualTo(2);
    assertThat(redis().bzmpop(HOUR, ScoreEnd.MAX, 1, "empty", "k"))
        .isEqualTo(new KeyValue<>("k", List.of(scored("d", 4))));
  }

  @Test
  default void sortedSetsAreCombined() {
    redis().zadd("x", Map.of("a", 1, "b", 2, "c", 9));
    redis().zadd("y", Map.of("a", 5, "b", 1));
    List<String> both = List.of("x", "y");
    ZCombineOptions lowest = ZCombineOptions.defaults().weights(1, 10).aggregate(Aggregate.MIN);
    assertThat(redis().zunion("x", "y")).containsExactly("b", "a", "c");
    assertThat(redis().zunion(both, lowest)).containsExactly("a", "b", "c");
    assertThat(redis().zunionWithScores("x", "y"))
        .isEqualTo(List.of(scored("b", 3), scored("a", 6), scored("c", 9)));
    assertThat(redis().zunionWithScores(both, lowest))
        .isEqualTo(List.of(scored("a", 1), scored("b", 2), scored("c", 9)));
    assertThat(redis().zinter("x", "y")).containsExactly("b", "a");
    assertThat(redis().zinter(both, lowest)).containsExactly("a", "b");
    assertThat(redis().zinterWithScores("x", "y"))
        .isEqualTo(List.of(scored("b", 3), scored("a", 6)));
    assertThat(redis().zinterWithScores(both, lowest))
        .isEqualTo(List.of(scored("a", 1), scored("b", 2)));
    assertThat(redis().zdiff("x", "y")).containsExactly("c");
    assertThat(redis().zdiffWithScores("x", "y")).isEqualTo(List.of(scored("c", 9)));
    assertThat(redis().zdiffstore("out", "x", "y")).isEqualTo(1);
    assertThat(redis().zunionstore("out", "x", "y")).isEqualTo(3);
    assertThat(redis().zinterstore("out", "x", "y")).isEqualTo(2);
    assertThat(redis().zunionstore("out", both, lowest)).isEqualTo(3);
    assertThat(redis().zinterstore("out", both, lowest)).isEqualTo(2);
    assertThat(redis().zscore("out", "b")).isEqualTo(2);
  }

  @Test
  default void scoredMembersArePickedAtRandomAndScanned() {
    assertThat(redis().zrandmember("k")).isNull();
    redis().zadd("k", 1.5, "a");
    assertThat(redis().zrandmember("k")).isEqualTo("a");
    assertThat(redis().zrandmember("k", -2)).containsExactly("a", "a");
    assertThat(redis().zrandmemberWithScores("k", 2)).isEqualTo(List.of(scored("a", 1.5)));
    fill("k");
    assertThat(redis().zscan("k")).hasSize(4).contains(scored("c", 3));
    assertThat(redis().zscan("k", ScanOptions.defaults().match("b")))
        .containsExactly(scored("b", 2));
  }

  @Test
  default void placesAreStoredAndMeasured() {
    assertThat(redis().geoadd("k", 0, 0, "origin")).isTrue();
    assertThat(redis().geoadd("k", Map.of("east", new GeoPoint(2, 0)))).isEqualTo(1);
    Map<String, GeoPoint> moved = Map.of("east", new GeoPoint(1, 0), "new", new GeoPoint(5, 5));
    assertThat(redis().geoadd("k", moved, GeoAddOptions.defaults().xx().ch())).isEqualTo(1);
    assertThat(
            redis()
                .geoadd(
                    "k", Map.of("east", new GeoPoint(9, 9)), GeoAddOptions.defaults().nx().ch()))
        .isEqualTo(0);
    List<GeoPoint> points = redis().geopos("k", "east", "new");
    assertThat(points.get(0).longitude()).isCloseTo(1, within(1e-4));
    assertThat(points.get(0).latitude()).isCloseTo(0, within(1e-4));
    assertThat(points.get(1)).isNull();
    assertThat(redis().geohash("k", "origin", "new")).containsExactly("s0000000000", null);
    assertThat(redis().geodist("k", "origin", "east", GeoUnit.KM)).isCloseTo(111.2, within(0.1));
    assertThat(redis().geodist("k", "origin", "new", GeoUnit.M)).isNull();
  }

  @Test
  default void placesAreSearchedForInCirclesAndBoxes() {
    redis()
        .geoadd(
            "k", Map.of("a", new GeoPoint(0, 0), "b", new GeoPoint(1, 0), "c", new GeoPoint(0, 2)));
    GeoSearchOptions near = GeoSearchOptions.ofRadius(150, GeoUnit.KM);
    List<GeoMatch<String>> found = redis().geosearch("k", new GeoPoint(0, 0), near.desc());
    assertThat(found).extracting(GeoMatch::member).containsExactly("b", "a");
    assertThat(found.get(0).distance()).isCloseTo(111.2, within(0.1));
    assertThat(found.get(0).point().longitude()).isCloseTo(1, within(1e-4));
    GeoSearchOptions tall = GeoSearchOptions.ofBox(10, 300, GeoUnit.MI);
    assertThat(redis().geosearchFromMember("k", "c", tall.asc()))
        .extracting(GeoMatch::member)
        .containsExactly("c", "a");
    assertThat(redis().geosearchFromMember("k", "c", tall.any(1))).hasSize(1);
    assertThat(redis().geosearchstore("out", "k", new GeoPoint(0, 0), near.count(1))).isEqualTo(1);
    assertThat(redis().geosearchstoreFromMember("out", "k", "a", near.storeDistances()))
        .isEqualTo(2);
    assertThat(redis().zscore("out", "b")).isCloseTo(111.2, within(0.1));
  }

  private void fill(String key) {
    redis().zadd(key, Map.of("a", 1, "b", 2, "c", 3, "d", 4));
  }

  private static ScoredValue<String> scored(String member, double score) {
    return new ScoredValue<>(member, score);
  }
}
