package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.block;
import static dev.holdfast.internal.catalog.Arguments.countedKeys;
import static dev.holdfast.internal.catalog.Arguments.keys;
import static dev.holdfast.internal.catalog.Arguments.multiPop;
import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.catalog.Arguments.requireSome;
import static dev.holdfast.internal.catalog.Arguments.values;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.DOUBLE;
import static dev.holdfast.internal.command.Decoders.DOUBLE_OR_NULL;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.LONG_OR_NULL;
import static dev.holdfast.internal.command.Decoders.listOf;
import static dev.holdfast.internal.command.Decoders.orNull;
import static dev.holdfast.internal.command.Decoders.pairsOf;

import dev.holdfast.Reply;
import dev.holdfast.command.KeyValue;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.command.ScoreEnd;
import dev.holdfast.command.ScoredValue;
import dev.holdfast.command.ZAddOptions;
import dev.holdfast.command.ZCombineOptions;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Commands that change, look up and combine the members of sorted sets. */
@Catalog
public final class SortedSetCommands {

  private SortedSetCommands() {}

  /** Adds {@code member} or changes its score, and returns whether it is new. */
  public static <K, V> Command<Boolean> zadd(Codecs<K, V> c, K key, double score, V member) {
    return zadd(c, key, score, member, ZAddOptions.defaults());
  }

  /**
   * Adds {@code member} as the options say, and returns whether it is new; or with {@code ch},
   * changed.
   */
  public static <K, V> Command<Boolean> zadd(
      Codecs<K, V> c, K key, double score, V member, ZAddOptions options) {
    return options(c.write("ZADD", key), options)
        .arg(score)
        .value(c.values(), member)
        .returning(BOOLEAN);
  }

  /** Adds members or changes their scores, and returns how many are new. */
  public static <K, V> Command<Long> zadd(
      Codecs<K, V> c, K key, Map<? extends V, ? extends Number> scores) {
    return zadd(c, key, scores, ZAddOptions.defaults());
  }

  /** Adds members as the options say, and returns how many are new; or with {@code ch}, changed. */
  public static <K, V> Command<Long> zadd(
      Codecs<K, V> c, K key, Map<? extends V, ? extends Number> scores, ZAddOptions options) {
    Command<Reply> command = options(c.write("ZADD", key), options);
    requireSome(command, scores.keySet(), "member");
    scores.forEach((member, score) -> command.arg(score.doubleValue()).value(c.values(), member));
    return command.returning(LONG);
  }

  /**
   * Adds {@code amount} to a score, and returns the result, or null if the options prevented it.
   */
  public static <K, V> Command<@Nullable Double> zaddIncr(
      Codecs<K, V> c, K key, double amount, V member, ZAddOptions options) {
    return options(c.write("ZADD", key), options)
        .arg("INCR")
        .arg(amount)
        .value(c.values(), member)
        .returning(DOUBLE_OR_NULL);
  }

  /**
   * Adds {@code amount} to the score of {@code member}, which starts from 0, and returns the
   * result.
   */
  public static <K, V> Command<Double> zincrby(Codecs<K, V> c, K key, double amount, V member) {
    return c.write("ZINCRBY", key).arg(amount).value(c.values(), member).returning(DOUBLE);
  }

  /** Removes {@code members} from a sorted set, and returns how many were in it. */
  public static <K, V> Command<Long> zrem(Codecs<K, V> c, K key, Collection<? extends V> members) {
    return values(c.write("ZREM", key), c, members).returning(LONG);
  }

  /** Returns the number of members in a sorted set. */
  public static <K, V> Command<Long> zcard(Codecs<K, V> c, K key) {
    return c.read("ZCARD", key).returning(LONG);
  }

  /** Returns the score of {@code member}, or null. */
  public static <K, V> Command<@Nullable Double> zscore(Codecs<K, V> c, K key, V member) {
    return c.read("ZSCORE", key).value(c.values(), member).returning(DOUBLE_OR_NULL);
  }

  /** Returns the scores of {@code members} in order, with null for one that is missing. */
  public static <K, V> Command<List<@Nullable Double>> zmscore(
      Codecs<K, V> c, K key, Collection<? extends V> members) {
    return values(c.read("ZMSCORE", key), c, members).returning(listOf(DOUBLE_OR_NULL));
  }

  /** Returns the rank of {@code member}, from 0 for the lowest score, or null. */
  public static <K, V> Command<@Nullable Long> zrank(Codecs<K, V> c, K key, V member) {
    return c.read("ZRANK", key).value(c.values(), member).returning(LONG_OR_NULL);
  }

  /** Returns the rank of {@code member}, from 0 for the highest score, or null. */
  public static <K, V> Command<@Nullable Long> zrevrank(Codecs<K, V> c, K key, V member) {
    return c.read("ZREVRANK", key).value(c.values(), member).returning(LONG_OR_NULL);
  }

  /** Returns a member picked at random, or null if there is none. */
  public static <K, V> Command<@Nullable V> zrandmember(Codecs<K, V> c, K key) {
    return c.read("ZRANDMEMBER", key).returning(c.valueOrNull);
  }

  /** Returns up to {@code count} members picked at random. A negative count allows repeats. */
  public static <K, V> Command<List<V>> zrandmember(Codecs<K, V> c, K key, long count) {
    return c.read("ZRANDMEMBER", key).arg(count).returning(c.valueList);
  }

  /**
   * Returns up to {@code count} random members with their scores. A negative count allows repeats.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zrandmemberWithScores(
      Codecs<K, V> c, K key, long count) {
    return withScores(zrandmember(c, key, count), c);
  }

  /** Removes and returns the member with the lowest score, or null if there is none. */
  public static <K, V> Command<@Nullable ScoredValue<V>> zpopmin(Codecs<K, V> c, K key) {
    return c.write("ZPOPMIN", key).returning(scoredOrNull(c));
  }

  /** Removes and returns up to {@code count} members, lowest score first. */
  public static <K, V> Command<List<ScoredValue<V>>> zpopmin(Codecs<K, V> c, K key, long count) {
    return c.write("ZPOPMIN", key).arg(count).returning(scoredList(c));
  }

  /** Removes and returns the member with the highest score, or null if there is none. */
  public static <K, V> Command<@Nullable ScoredValue<V>> zpopmax(Codecs<K, V> c, K key) {
    return c.write("ZPOPMAX", key).returning(scoredOrNull(c));
  }

  /** Removes and returns up to {@code count} members, highest score first. */
  public static <K, V> Command<List<ScoredValue<V>>> zpopmax(Codecs<K, V> c, K key, long count) {
    return c.write("ZPOPMAX", key).arg(count).returning(scoredList(c));
  }

  /**
   * Pops up to {@code count} members from the first sorted set that has any, or returns null. Needs
   * Redis 7.0.
   */
  public static <K, V> Command<@Nullable KeyValue<K, List<ScoredValue<V>>>> zmpop(
      Codecs<K, V> c, ScoreEnd end, long count, Collection<? extends K> keys) {
    return multiPop(Command.write("ZMPOP"), c, end, count, keys, scoredList(c));
  }

  /**
   * Pops the lowest member of the first sorted set that has one, or returns null after {@code
   * timeout}; zero waits for ever.
   */
  public static <K, V> Command<@Nullable KeyValue<K, ScoredValue<V>>> bzpopmin(
      Codecs<K, V> c, Duration timeout, Collection<? extends K> keys) {
    return blockingPop("BZPOPMIN", c, timeout, keys);
  }

  /**
   * Pops the highest member of the first sorted set that has one, or returns null after {@code
   * timeout}; zero waits for ever.
   */
  public static <K, V> Command<@Nullable KeyValue<K, ScoredValue<V>>> bzpopmax(
      Codecs<K, V> c, Duration timeout, Collection<? extends K> keys) {
    return blockingPop("BZPOPMAX", c, timeout, keys);
  }

  /**
   * Pops up to {@code count} members from the first sorted set that has any, or returns null after
   * {@code timeout}; zero waits for ever. Needs Redis 7.0.
   */
  public static <K, V> Command<@Nullable KeyValue<K, List<ScoredValue<V>>>> bzmpop(
      Codecs<K, V> c, Duration timeout, ScoreEnd end, long count, Collection<? extends K> keys) {
    return multiPop(block(Command.write("BZMPOP"), timeout), c, end, count, keys, scoredList(c));
  }

  /** Returns the members that are in any of the sorted sets, by the sum of their scores. */
  public static <K, V> Command<List<V>> zunion(Codecs<K, V> c, Collection<? extends K> keys) {
    return countedKeys(Command.read("ZUNION"), c, keys).returning(c.valueList);
  }

  /**
   * Returns the members that are in any of the sorted sets, by scores combined as the options say.
   */
  public static <K, V> Command<List<V>> zunion(
      Codecs<K, V> c, List<? extends K> keys, ZCombineOptions options) {
    return options(countedKeys(Command.read("ZUNION"), c, keys), options).returning(c.valueList);
  }

  /** Returns the members that are in any of the sorted sets, with the sum of their scores. */
  public static <K, V> Command<List<ScoredValue<V>>> zunionWithScores(
      Codecs<K, V> c, Collection<? extends K> keys) {
    return withScores(zunion(c, keys), c);
  }

  /**
   * Returns the members that are in any of the sorted sets, with scores combined as the options
   * say.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zunionWithScores(
      Codecs<K, V> c, List<? extends K> keys, ZCombineOptions options) {
    return withScores(zunion(c, keys, options), c);
  }

  /** Stores the union of sorted sets with the sum of their scores, and returns its size. */
  public static <K, V> Command<Long> zunionstore(
      Codecs<K, V> c, K destination, Collection<? extends K> keys) {
    return countedKeys(c.write("ZUNIONSTORE", destination), c, keys).returning(LONG);
  }

  /**
   * Stores the union of sorted sets with scores combined as the options say, and returns its size.
   */
  public static <K, V> Command<Long> zunionstore(
      Codecs<K, V> c, K destination, List<? extends K> keys, ZCombineOptions options) {
    return options(countedKeys(c.write("ZUNIONSTORE", destination), c, keys), options)
        .returning(LONG);
  }

  /** Returns the members that are in all of the sorted sets, by the sum of their scores. */
  public static <K, V> Command<List<V>> zinter(Codecs<K, V> c, Collection<? extends K> keys) {
    return countedKeys(Command.read("ZINTER"), c, keys).returning(c.valueList);
  }

  /**
   * Returns the members that are in all of the sorted sets, by scores combined as the options say.
   */
  public static <K, V> Command<List<V>> zinter(
      Codecs<K, V> c, List<? extends K> keys, ZCombineOptions options) {
    return options(countedKeys(Command.read("ZINTER"), c, keys), options).returning(c.valueList);
  }

  /** Returns the members that are in all of the sorted sets, with the sum of their scores. */
  public static <K, V> Command<List<ScoredValue<V>>> zinterWithScores(
      Codecs<K, V> c, Collection<? extends K> keys) {
    return withScores(zinter(c, keys), c);
  }

  /**
   * Returns the members that are in all of the sorted sets, with scores combined as the options
   * say.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zinterWithScores(
      Codecs<K, V> c, List<? extends K> keys, ZCombineOptions options) {
    return withScores(zinter(c, keys, options), c);
  }

  /** Stores the intersection of sorted sets with the sum of their scores, and returns its size. */
  public static <K, V> Command<Long> zinterstore(
      Codecs<K, V> c, K destination, Collection<? extends K> keys) {
    return countedKeys(c.write("ZINTERSTORE", destination), c, keys).returning(LONG);
  }

  /**
   * Stores the intersection of sorted sets with scores combined as the options say, and returns its
   * size.
   */
  public static <K, V> Command<Long> zinterstore(
      Codecs<K, V> c, K destination, List<? extends K> keys, ZCombineOptions options) {
    return options(countedKeys(c.write("ZINTERSTORE", destination), c, keys), options)
        .returning(LONG);
  }

  /**
   * Counts the members that are in all of the sorted sets, up to {@code limit}; 0 is no limit.
   * Needs Redis 7.0.
   */
  public static <K, V> Command<Long> zintercard(
      Codecs<K, V> c, long limit, Collection<? extends K> keys) {
    return countedKeys(Command.read("ZINTERCARD"), c, keys).arg("LIMIT").arg(limit).returning(LONG);
  }

  /** Returns the members of the first sorted set that are in none of the others. */
  public static <K, V> Command<List<V>> zdiff(Codecs<K, V> c, Collection<? extends K> keys) {
    return countedKeys(Command.read("ZDIFF"), c, keys).returning(c.valueList);
  }

  /**
   * Returns the members of the first sorted set that are in none of the others, with their scores.
   */
  public static <K, V> Command<List<ScoredValue<V>>> zdiffWithScores(
      Codecs<K, V> c, Collection<? extends K> keys) {
    return withScores(zdiff(c, keys), c);
  }

  /** Stores the members that are in the first sorted set alone, and returns how many. */
  public static <K, V> Command<Long> zdiffstore(
      Codecs<K, V> c, K destination, Collection<? extends K> keys) {
    return countedKeys(c.write("ZDIFFSTORE", destination), c, keys).returning(LONG);
  }

  /** Returns every member of a sorted set with its score, fetched a page at a time, in no order. */
  public static <K, V> Scanner<ScoredValue<V>> zscan(Codecs<K, V> c, K key) {
    return zscan(c, key, ScanOptions.defaults());
  }

  /** Returns the members that the options select with their scores, fetched a page at a time. */
  public static <K, V> Scanner<ScoredValue<V>> zscan(Codecs<K, V> c, K key, ScanOptions options) {
    return new Scanner<>(() -> c.read("ZSCAN", key), options, scoredList(c));
  }

  static <V> Command<List<ScoredValue<V>>> withScores(Command<?> command, Codecs<?, V> c) {
    return command.arg("WITHSCORES").returning(scoredList(c));
  }

  private static <V> Decoder<List<ScoredValue<V>>> scoredList(Codecs<?, V> c) {
    return pairsOf(c.value, DOUBLE, ScoredValue::new);
  }

  @SuppressWarnings("NullAway") // It does not follow nullness through type arguments.
  private static <V> Decoder<@Nullable ScoredValue<V>> scoredOrNull(Codecs<?, V> c) {
    return reply -> reply.asList().isEmpty() ? null : scoredList(c).decode(reply).get(0);
  }

  private static <K, V> Command<@Nullable KeyValue<K, ScoredValue<V>>> blockingPop(
      String name, Codecs<K, V> c, Duration timeout, Collection<? extends K> keys) {
    Decoder<KeyValue<K, ScoredValue<V>>> popped =
        reply -> {
          List<Reply> parts = reply.asList();
          V member = c.value.decode(parts.get(1));
          return new KeyValue<>(
              c.key.decode(parts.get(0)), new ScoredValue<>(member, parts.get(2).asDouble()));
        };
    return block(keys(Command.write(name), c, keys), timeout).returning(orNull(popped));
  }
}
