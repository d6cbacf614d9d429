package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.countedKeys;
import static dev.holdfast.internal.catalog.Arguments.keys;
import static dev.holdfast.internal.catalog.Arguments.values;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.BOOLEANS;
import static dev.holdfast.internal.command.Decoders.LONG;

import dev.holdfast.command.ScanOptions;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Commands on sets. */
@Catalog
public final class SetCommands {

  private SetCommands() {}

  /** Adds {@code members} to a set, and returns how many are new. */
  public static <K, V> Command<Long> sadd(Codecs<K, V> c, K key, Collection<? extends V> members) {
    return values(c.write("SADD", key), c, members).returning(LONG);
  }

  /** Removes {@code members} from a set, and returns how many were in it. */
  public static <K, V> Command<Long> srem(Codecs<K, V> c, K key, Collection<? extends V> members) {
    return values(c.write("SREM", key), c, members).returning(LONG);
  }

  /** Returns the members of a set. */
  public static <K, V> Command<Set<V>> smembers(Codecs<K, V> c, K key) {
    return c.read("SMEMBERS", key).returning(c.valueSet);
  }

  /** Returns whether {@code member} is in a set. */
  public static <K, V> Command<Boolean> sismember(Codecs<K, V> c, K key, V member) {
    return c.read("SISMEMBER", key).value(c.values(), member).returning(BOOLEAN);
  }

  /** Returns, in order, whether each of {@code members} is in a set. */
  public static <K, V> Command<List<Boolean>> smismember(
      Codecs<K, V> c, K key, Collection<? extends V> members) {
    return values(c.read("SMISMEMBER", key), c, members).returning(BOOLEANS);
  }

  /** Returns the number of members in a set. */
  public static <K, V> Command<Long> scard(Codecs<K, V> c, K key) {
    return c.read("SCARD", key).returning(LONG);
  }

  /** Moves {@code member} from one set to another, and returns whether it was in {@code source}. */
  public static <K, V> Command<Boolean> smove(Codecs<K, V> c, K source, K destination, V member) {
    return c.write("SMOVE", source)
        .key(c.keys(), destination)
        .value(c.values(), member)
        .returning(BOOLEAN);
  }

  /** Removes and returns a member picked at random, or null if there is none. */
  public static <K, V> Command<@Nullable V> spop(Codecs<K, V> c, K key) {
    return c.write("SPOP", key).returning(c.valueOrNull);
  }

  /** Removes and returns up to {@code count} members picked at random. */
  public static <K, V> Command<Set<V>> spop(Codecs<K, V> c, K key, long count) {
    return c.write("SPOP", key).arg(count).returning(c.valueSet);
  }

  /** Returns a member picked at random, or null if there is none. */
  public static <K, V> Command<@Nullable V> srandmember(Codecs<K, V> c, K key) {
    return c.read("SRANDMEMBER", key).returning(c.valueOrNull);
  }

  /** Returns up to {@code count} members picked at random. A negative count allows repeats. */
  public static <K, V> Command<List<V>> srandmember(Codecs<K, V> c, K key, long count) {
    return c.read("SRANDMEMBER", key).arg(count).returning(c.valueList);
  }

  /** Returns the members that are in all of the sets. */
  public static <K, V> Command<Set<V>> sinter(Codecs<K, V> c, Collection<? extends K> keys) {
    return keys(Command.read("SINTER"), c, keys).returning(c.valueSet);
  }

  /**
   * Counts the members that are in all of the sets, up to {@code limit}; 0 is no limit. Needs Redis
   * 7.0.
   */
  public static <K, V> Command<Long> sintercard(
      Codecs<K, V> c, long limit, Collection<? extends K> keys) {
    return countedKeys(Command.read("SINTERCARD"), c, keys).arg("LIMIT").arg(limit).returning(LONG);
  }

  /**
   * Stores the members that are in all of the sets at {@code destination}, and returns how many.
   */
  public static <K, V> Command<Long> sinterstore(
      Codecs<K, V> c, K destination, Collection<? extends K> keys) {
    return keys(c.write("SINTERSTORE", destination), c, keys).returning(LONG);
  }

  /** Returns the members that are in any of the sets. */
  public static <K, V> Command<Set<V>> sunion(Codecs<K, V> c, Collection<? extends K> keys) {
    return keys(Command.read("SUNION"), c, keys).returning(c.valueSet);
  }

  /**
   * Stores the members that are in any of the sets at {@code destination}, and returns how many.
   */
  public static <K, V> Command<Long> sunionstore(
      Codecs<K, V> c, K destination, Collection<? extends K> keys) {
    return keys(c.write("SUNIONSTORE", destination), c, keys).returning(LONG);
  }

  /** Returns the members of the first set that are in none of the others. */
  public static <K, V> Command<Set<V>> sdiff(Codecs<K, V> c, Collection<? extends K> keys) {
    return keys(Command.read("SDIFF"), c, keys).returning(c.valueSet);
  }

  /**
   * Stores the members that are in the first set alone at {@code destination}, and returns how
   * many.
   */
  public static <K, V> Command<Long> sdiffstore(
      Codecs<K, V> c, K destination, Collection<? extends K> keys) {
    return keys(c.write("SDIFFSTORE", destination), c, keys).returning(LONG);
  }

  /** Returns every member of a set, fetched a page at a time. */
  public static <K, V> Scanner<V> sscan(Codecs<K, V> c, K key) {
    return sscan(c, key, ScanOptions.defaults());
  }

  /** Returns the members that the options select, fetched a page at a time. */
  public static <K, V> Scanner<V> sscan(Codecs<K, V> c, K key, ScanOptions options) {
    return new Scanner<>(() -> c.read("SSCAN", key), options, c.valueList);
  }
}
