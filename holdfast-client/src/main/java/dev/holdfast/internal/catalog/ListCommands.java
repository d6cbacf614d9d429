package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.block;
import static dev.holdfast.internal.catalog.Arguments.keys;
import static dev.holdfast.internal.catalog.Arguments.multiPop;
import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.catalog.Arguments.values;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.LONG_OR_NULL;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.listOf;
import static dev.holdfast.internal.command.Decoders.orNull;
import static dev.holdfast.internal.command.Decoders.pairOf;

import dev.holdfast.Reply;
import dev.holdfast.command.KeyValue;
import dev.holdfast.command.LPosOptions;
import dev.holdfast.command.ListEnd;
import dev.holdfast.command.ListPosition;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands on lists. */
@Catalog
public final class ListCommands {

  private ListCommands() {}

  /** Puts each value in turn at the head of a list, and returns the new length. */
  public static <K, V> Command<Long> lpush(Codecs<K, V> c, K key, Collection<? extends V> values) {
    return values(c.write("LPUSH", key), c, values).returning(LONG);
  }

  /** Puts each value in turn at the tail of a list, and returns the new length. */
  public static <K, V> Command<Long> rpush(Codecs<K, V> c, K key, Collection<? extends V> values) {
    return values(c.write("RPUSH", key), c, values).returning(LONG);
  }

  /** Puts each value at the head of a list only if it exists, and returns the new length, or 0. */
  public static <K, V> Command<Long> lpushx(Codecs<K, V> c, K key, Collection<? extends V> values) {
    return values(c.write("LPUSHX", key), c, values).returning(LONG);
  }

  /** Puts each value at the tail of a list only if it exists, and returns the new length, or 0. */
  public static <K, V> Command<Long> rpushx(Codecs<K, V> c, K key, Collection<? extends V> values) {
    return values(c.write("RPUSHX", key), c, values).returning(LONG);
  }

  /** Removes and returns the head of a list, or null if it is empty. */
  public static <K, V> Command<@Nullable V> lpop(Codecs<K, V> c, K key) {
    return c.write("LPOP", key).returning(c.valueOrNull);
  }

  /** Removes and returns up to {@code count} elements from the head of a list. */
  public static <K, V> Command<List<V>> lpop(Codecs<K, V> c, K key, long count) {
    return c.write("LPOP", key).arg(count).returning(c.valueList);
  }

  /** Removes and returns the tail of a list, or null if it is empty. */
  public static <K, V> Command<@Nullable V> rpop(Codecs<K, V> c, K key) {
    return c.write("RPOP", key).returning(c.valueOrNull);
  }

  /** Removes and returns up to {@code count} elements from the tail of a list. */
  public static <K, V> Command<List<V>> rpop(Codecs<K, V> c, K key, long count) {
    return c.write("RPOP", key).arg(count).returning(c.valueList);
  }

  /**
   * Pops up to {@code count} elements from the first list that has any, or returns null. Needs
   * Redis 7.0.
   */
  public static <K, V> Command<@Nullable KeyValue<K, List<V>>> lmpop(
      Codecs<K, V> c, ListEnd end, long count, Collection<? extends K> keys) {
    return multiPop(Command.write("LMPOP"), c, end, count, keys, c.valueList);
  }

  /** Returns the length of a list, or 0 if there is none. */
  public static <K, V> Command<Long> llen(Codecs<K, V> c, K key) {
    return c.read("LLEN", key).returning(LONG);
  }

  /** Returns the element at {@code index}, or null; 0 is the head and -1 the tail. */
  public static <K, V> Command<@Nullable V> lindex(Codecs<K, V> c, K key, long index) {
    return c.read("LINDEX", key).arg(index).returning(c.valueOrNull);
  }

  /** Returns the elements from {@code start} to {@code stop}, both included; -1 is the tail. */
  public static <K, V> Command<List<V>> lrange(Codecs<K, V> c, K key, long start, long stop) {
    return c.read("LRANGE", key).arg(start).arg(stop).returning(c.valueList);
  }

  /** Replaces the element at {@code index}, which must exist. */
  public static <K, V> Command<Void> lset(Codecs<K, V> c, K key, long index, V value) {
    return c.write("LSET", key).arg(index).value(c.values(), value).returning(OK);
  }

  /**
   * Inserts {@code value} beside the first {@code pivot}, and returns the new length: -1 if the
   * pivot is missing, 0 if the list is.
   */
  public static <K, V> Command<Long> linsert(
      Codecs<K, V> c, K key, ListPosition position, V pivot, V value) {
    return c.write("LINSERT", key)
        .arg(position.name())
        .value(c.values(), pivot)
        .value(c.values(), value)
        .returning(LONG);
  }

  /**
   * Removes up to {@code count} elements equal to {@code value}, and returns how many. A negative
   * count starts from the tail, and 0 removes all.
   */
  public static <K, V> Command<Long> lrem(Codecs<K, V> c, K key, long count, V value) {
    return c.write("LREM", key).arg(count).value(c.values(), value).returning(LONG);
  }

  /** Keeps only the elements from {@code start} to {@code stop}, both included. */
  public static <K, V> Command<Void> ltrim(Codecs<K, V> c, K key, long start, long stop) {
    return c.write("LTRIM", key).arg(start).arg(stop).returning(OK);
  }

  /** Returns the index of the first element equal to {@code value}, or null. */
  public static <K, V> Command<@Nullable Long> lpos(Codecs<K, V> c, K key, V value) {
    return lpos(c, key, value, LPosOptions.defaults());
  }

  /** Returns the index of the match that the options select, or null. */
  public static <K, V> Command<@Nullable Long> lpos(
      Codecs<K, V> c, K key, V value, LPosOptions options) {
    return options(c.read("LPOS", key).value(c.values(), value), options).returning(LONG_OR_NULL);
  }

  /** Returns the indexes of up to {@code count} elements equal to {@code value}; 0 asks for all. */
  public static <K, V> Command<List<Long>> lpos(Codecs<K, V> c, K key, V value, long count) {
    return lpos(c, key, value, count, LPosOptions.defaults());
  }

  /** Returns the indexes of up to {@code count} matches that the options select; 0 asks for all. */
  public static <K, V> Command<List<Long>> lpos(
      Codecs<K, V> c, K key, V value, long count, LPosOptions options) {
    return lpos(c, key, value, options).arg("COUNT").arg(count).returning(listOf(LONG));
  }

  /**
   * Moves one element from an end of {@code source} to an end of {@code destination}, and returns
   * it, or null.
   */
  public static <K, V> Command<@Nullable V> lmove(
      Codecs<K, V> c, K source, K destination, ListEnd from, ListEnd to) {
    return c.write("LMOVE", source)
        .key(c.keys(), destination)
        .arg(from.name())
        .arg(to.name())
        .returning(c.valueOrNull);
  }

  /**
   * Moves the tail of {@code source} to the head of {@code destination}, and returns it, or null.
   */
  public static <K, V> Command<@Nullable V> rpoplpush(Codecs<K, V> c, K source, K destination) {
    return c.write("RPOPLPUSH", source).key(c.keys(), destination).returning(c.valueOrNull);
  }

  /**
   * Pops the head of the first list that has one, or returns null after {@code timeout}; zero waits
   * for ever.
   */
  public static <K, V> Command<@Nullable KeyValue<K, V>> blpop(
      Codecs<K, V> c, Duration timeout, Collection<? extends K> keys) {
    return block(keys(Command.write("BLPOP"), c, keys), timeout)
        .returning(orNull(pairOf(c.key, c.value, KeyValue::new)));
  }

  /**
   * Pops the tail of the first list that has one, or returns null after {@code timeout}; zero waits
   * for ever.
   */
  public static <K, V> Command<@Nullable KeyValue<K, V>> brpop(
      Codecs<K, V> c, Duration timeout, Collection<? extends K> keys) {
    return block(keys(Command.write("BRPOP"), c, keys), timeout)
        .returning(orNull(pairOf(c.key, c.value, KeyValue::new)));
  }

  /**
   * Pops up to {@code count} elements from the first list that has any, or returns null after
   * {@code timeout}; zero waits for ever. Needs Redis 7.0.
   */
  public static <K, V> Command<@Nullable KeyValue<K, List<V>>> blmpop(
      Codecs<K, V> c, Duration timeout, ListEnd end, long count, Collection<? extends K> keys) {
    return multiPop(block(Command.write("BLMPOP"), timeout), c, end, count, keys, c.valueList);
  }

  /**
   * Moves one element between lists and returns it, or returns null after {@code timeout}; zero
   * waits for ever.
   */
  public static <K, V> Command<@Nullable V> blmove(
      Codecs<K, V> c, K source, K destination, ListEnd from, ListEnd to, Duration timeout) {
    Command<Reply> command = c.write("BLMOVE", source).key(c.keys(), destination);
    return block(command.arg(from.name()).arg(to.name()), timeout).returning(c.valueOrNull);
  }

  /**
   * Moves the tail of {@code source} to the head of {@code destination} and returns it, or returns
   * null after {@code timeout}; zero waits for ever.
   */
  public static <K, V> Command<@Nullable V> brpoplpush(
      Codecs<K, V> c, K source, K destination, Duration timeout) {
    return block(c.write("BRPOPLPUSH", source).key(c.keys(), destination), timeout)
        .returning(c.valueOrNull);
  }
}
