package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.SortedSetCommands.withScores;
import static dev.holdfast.internal.command.Decoders.LONG;

import dev.holdfast.Codec;
import dev.holdfast.command.Range;
import dev.holdfast.command.ScoredValue;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands on a range of a sorted set: by rank, by score, or by the members' bytes. */
@Catalog
public final class SortedSetRangeCommands {

  private SortedSetRangeCommands() {}

  /**
   * Returns the members from rank {@code start} to {@code stop}, both included, lowest score first;
   * -1 is the last.
   */
  public static <K, V> Command<List<V>> zrange(Codecs<K, V> c, K key, long start, long stop) {
    return c.read("ZRANGE", key).arg(start).arg(stop).returning(c.valueList);
  }

  /**
   * Returns the members from rank {@code start} to {@code stop} with their scores, lowest first.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zrangeWithScores(
      Codecs<K, V> c, K key, long start, long stop) {
    return withScores(zrange(c, key, start, stop), c);
  }

  /**
   * Returns the members from rank {@code start} to {@code stop}, both included, highest score
   * first; -1 is the last.
   */
  public static <K, V> Command<List<V>> zrevrange(Codecs<K, V> c, K key, long start, long stop) {
    return c.read("ZREVRANGE", key).arg(start).arg(stop).returning(c.valueList);
  }

  /**
   * Returns the members from rank {@code start} to {@code stop} with their scores, highest first.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zrevrangeWithScores(
      Codecs<K, V> c, K key, long start, long stop) {
    return withScores(zrevrange(c, key, start, stop), c);
  }

  /**
   * Returns the members with scores from {@code min} to {@code max}, both included, lowest first.
   */
  public static <K, V> Command<List<V>> zrangebyscore(
      Codecs<K, V> c, K key, double min, double max) {
    return zrangebyscore(c, key, Range.closed(min, max));
  }

  /** Returns the members with scores in {@code range}, lowest first. */
  public static <K, V> Command<List<V>> zrangebyscore(
      Codecs<K, V> c, K key, Range<? extends Number> range) {
    return byScore(c.read("ZRANGEBYSCORE", key), range, false).returning(c.valueList);
  }

  /**
   * Skips {@code offset} members with scores in {@code range}, lowest first, and returns up to
   * {@code count}.
   */
  public static <K, V> Command<List<V>> zrangebyscore(
      Codecs<K, V> c, K key, Range<? extends Number> range, long offset, long count) {
    return limit(zrangebyscore(c, key, range), offset, count);
  }

  /** Returns the members with scores in {@code range}, and those scores, lowest first. */
  public static <K, V> Command<List<ScoredValue<V>>> zrangebyscoreWithScores(
      Codecs<K, V> c, K key, Range<? extends Number> range) {
    return withScores(zrangebyscore(c, key, range), c);
  }

  /**
   * Skips {@code offset} members with scores in {@code range}, lowest first, and returns up to
   * {@code count} with their scores.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zrangebyscoreWithScores(
      Codecs<K, V> c, K key, Range<? extends Number> range, long offset, long count) {
    return limit(zrangebyscoreWithScores(c, key, range), offset, count);
  }

  /** Returns the members with scores in {@code range}, highest first. */
  public static <K, V> Command<List<V>> zrevrangebyscore(
      Codecs<K, V> c, K key, Range<? extends Number> range) {
    return byScore(c.read("ZREVRANGEBYSCORE", key), range, true).returning(c.valueList);
  }

  /**
   * Skips {@code offset} members with scores in {@code range}, highest first, and returns up to
   * {@code count}.
   */
  public static <K, V> Command<List<V>> zrevrangebyscore(
      Codecs<K, V> c, K key, Range<? extends Number> range, long offset, long count) {
    return limit(zrevrangebyscore(c, key, range), offset, count);
  }

  /** Returns the members with scores in {@code range}, and those scores, highest first. */
  public static <K, V> Command<List<ScoredValue<V>>> zrevrangebyscoreWithScores(
      Codecs<K, V> c, K key, Range<? extends Number> range) {
    return withScores(zrevrangebyscore(c, key, range), c);
  }

  /**
   * Skips {@code offset} members with scores in {@code range}, highest first, and returns up to
   * {@code count} with their scores.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zrevrangebyscoreWithScores(
      Codecs<K, V> c, K key, Range<? extends Number> range, long offset, long count) {
    return limit(zrevrangebyscoreWithScores(c, key, range), offset, count);
  }

  /**
   * Returns the members in {@code range}, in the order of their bytes. All scores must be equal.
   */
  public static <K, V> Command<List<V>> zrangebylex(
      Codecs<K, V> c, K key, Range<? extends V> range) {
    return byLex(c.read("ZRANGEBYLEX", key), c, range, false).returning(c.valueList);
  }

  /**
   * Skips {@code offset} members in {@code range}, in the order of their bytes, and returns up to
   * {@code count}.
   */
  public static <K, V> Command<List<V>> zrangebylex(
      Codecs<K, V> c, K key, Range<? extends V> range, long offset, long count) {
    return limit(zrangebylex(c, key, range), offset, count);
  }

  /**
   * Returns the members in {@code range}, in the reverse order of their bytes. All scores must be
   * equal.
   */
  public static <K, V> Command<List<V>> zrevrangebylex(
      Codecs<K, V> c, K key, Range<? extends V> range) {
    return byLex(c.read("ZREVRANGEBYLEX", key), c, range, true).returning(c.valueList);
  }

  /**
   * Skips {@code offset} members in {@code range}, in the reverse order of their bytes, and returns
   * up to {@code count}.
   */
  public static <K, V> Command<List<V>> zrevrangebylex(
      Codecs<K, V> c, K key, Range<? extends V> range, long offset, long count) {
    return limit(zrevrangebylex(c, key, range), offset, count);
  }

  /** Counts the members with scores in {@code range}. */
  public static <K, V> Command<Long> zcount(Codecs<K, V> c, K key, Range<? extends Number> range) {
    return byScore(c.read("ZCOUNT", key), range, false).returning(LONG);
  }

  /** Counts the members in {@code range}. All scores must be equal. */
  public static <K, V> Command<Long> zlexcount(Codecs<K, V> c, K key, Range<? extends V> range) {
    return byLex(c.read("ZLEXCOUNT", key), c, range, false).returning(LONG);
  }

  /**
   * Removes the members from rank {@code start} to {@code stop}, both included, and returns how
   * many.
   */
  public static <K, V> Command<Long> zremrangebyrank(Codecs<K, V> c, K key, long start, long stop) {
    return c.write("ZREMRANGEBYRANK", key).arg(start).arg(stop).returning(LONG);
  }

  /** Removes the members with scores in {@code range}, and returns how many. */
  public static <K, V> Command<Long> zremrangebyscore(
      Codecs<K, V> c, K key, Range<? extends Number> range) {
    return byScore(c.write("ZREMRANGEBYSCORE", key), range, false).returning(LONG);
  }

  /** Removes the members in {@code range}, and returns how many. All scores must be equal. */
  public static <K, V> Command<Long> zremrangebylex(
      Codecs<K, V> c, K key, Range<? extends V> range) {
    return byLex(c.write("ZREMRANGEBYLEX", key), c, range, false).returning(LONG);
  }

  /**
   * Stores the members from rank {@code start} to {@code stop}, counted from the lowest score, and
   * returns how many.
   */
  public static <K, V> Command<Long> zrangestore(
      Codecs<K, V> c, K destination, K source, long start, long stop) {
    return store(c, destination, source).arg(start).arg(stop);
  }

  /**
   * Stores the members from rank {@code start} to {@code stop}, counted from the highest score, and
   * returns how many.
   */
  public static <K, V> Command<Long> zrevrangestore(
      Codecs<K, V> c, K destination, K source, long start, long stop) {
    return zrangestore(c, destination, source, start, stop).arg("REV");
  }

  /** Stores the members with scores in {@code range}, and returns how many. */
  public static <K, V> Command<Long> zrangestorebyscore(
      Codecs<K, V> c, K destination, K source, Range<? extends Number> range) {
    return byScore(store(c, destination, source), range, false).arg("BYSCORE");
  }

  /**
   * Skips {@code offset} members with scores in {@code range}, lowest first, stores up to {@code
   * count}, and returns how many.
   */
  public static <K, V> Command<Long> zrangestorebyscore(
      Codecs<K, V> c,
      K destination,
      K source,
      Range<? extends Number> range,
      long offset,
      long count) {
    return limit(zrangestorebyscore(c, destination, source, range), offset, count);
  }

  /**
   * Skips {@code offset} members with scores in {@code range}, highest first, stores up to {@code
   * count}, and returns how many.
   */
  public static <K, V> Command<Long> zrevrangestorebyscore(
      Codecs<K, V> c,
      K destination,
      K source,
      Range<? extends Number> range,
      long offset,
      long count) {
    return limit(
        byScore(store(c, destination, source), range, true).arg("BYSCORE").arg("REV"),
        offset,
        count);
  }

  /** Stores the members in {@code range}, and returns how many. All scores must be equal. */
  public static <K, V> Command<Long> zrangestorebylex(
      Codecs<K, V> c, K destination, K source, Range<? extends V> range) {
    return byLex(store(c, destination, source), c, range, false).arg("BYLEX");
  }

  /**
   * Skips {@code offset} members in {@code range}, in the order of their bytes, stores up to {@code
   * count}, and returns how many.
   */
  public static <K, V> Command<Long> zrangestorebylex(
      Codecs<K, V> c, K destination, K source, Range<? extends V> range, long offset, long count) {
    return limit(zrangestorebylex(c, destination, source, range), offset, count);
  }

  /**
   * Skips {@code offset} members in {@code range}, in the reverse order of their bytes, stores up
   * to {@code count}, and returns how many.
   */
  public static <K, V> Command<Long> zrevrangestorebylex(
      Codecs<K, V> c, K destination, K source, Range<? extends V> range, long offset, long count) {
    return limit(
        byLex(store(c, destination, source), c, range, true).arg("BYLEX").arg("REV"),
        offset,
        count);
  }

  private static <K> Command<Long> store(Codecs<K, ?> c, K destination, K source) {
    return c.write("ZRANGESTORE", destination).key(c.keys(), source).returning(LONG);
  }

  private static <T> Command<T> limit(Command<T> command, long offset, long count) {
    return command.arg("LIMIT").arg(offset).arg(count);
  }

  private static <T> Command<T> byScore(
      Command<T> command, Range<? extends Number> range, boolean reversed) {
    String min = score(range.lower(), range.includesLower(), Double.NEGATIVE_INFINITY);
    String max = score(range.upper(), range.includesUpper(), Double.POSITIVE_INFINITY);
    return reversed ? command.arg(max).arg(min) : command.arg(min).arg(max);
  }

  private static String score(@Nullable Number bound, boolean included, double unbounded) {
    double score = bound == null ? unbounded : bound.doubleValue();
    String digits =
        Double.isInfinite(score) ? (score > 0 ? "+inf" : "-inf") : Double.toString(score);
    return included ? digits : "(" + digits;
  }

  private static <T, V> Command<T> byLex(
      Command<T> command, Codecs<?, V> c, Range<? extends V> range, boolean reversed) {
    if (reversed) {
      member(command, c, range.upper(), range.includesUpper(), "+");
    }
    member(command, c, range.lower(), range.includesLower(), "-");
    if (!reversed) {
      member(command, c, range.upper(), range.includesUpper(), "+");
    }
    return command;
  }

  private static <V> void member(
      Command<?> command, Codecs<?, V> c, @Nullable V bound, boolean included, String unbounded) {
    if (bound == null) {
      command.arg(unbounded);
    } else {
      command.value(new Prefixed<>(included ? '[' : '(', c.values()), bound);
    }
  }

  /** A codec, so that a bound that cannot be encoded fails as any other value does. */
  private record Prefixed<V>(char prefix, Codec<V> codec) implements Codec<V> {
    @Override
    public byte[] encode(V value) {
      byte[] bytes = codec.encode(value);
      return ByteBuffer.allocate(bytes.length + 1).put((byte) prefix).put(bytes).array();
    }

    @Override
    public V decode(byte[] bytes) {
      return codec.decode(Arrays.copyOfRange(bytes, 1, bytes.length));
    }
  }
}
