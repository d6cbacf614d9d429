package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.keys;
import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.catalog.Arguments.requireSome;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.DOUBLE;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.listOf;

import dev.holdfast.Reply;
import dev.holdfast.command.LcsMatch;
import dev.holdfast.command.SetOptions;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Commands on strings and counters. */
@Catalog
public final class StringCommands {
  private static final Decoder<Boolean> WAS_SET = reply -> !reply.isNull();

  private StringCommands() {}

  /** Returns the value of {@code key}, or null if there is none. */
  public static <K, V> Command<@Nullable V> get(Codecs<K, V> c, K key) {
    return c.read("GET", key).returning(c.valueOrNull);
  }

  /** Stores {@code value} at {@code key}, in place of any value and expiry that it had. */
  public static <K, V> Command<Void> set(Codecs<K, V> c, K key, V value) {
    return c.write("SET", key).value(c.values(), value).returning(OK);
  }

  /** Stores {@code value} as the options say, and returns false if their condition prevented it. */
  public static <K, V> Command<Boolean> set(Codecs<K, V> c, K key, V value, SetOptions options) {
    return options(c.write("SET", key).value(c.values(), value), options).returning(WAS_SET);
  }

  /** Stores {@code value}, and returns the value that was there, or null. */
  public static <K, V> Command<@Nullable V> setGet(Codecs<K, V> c, K key, V value) {
    return setGet(c, key, value, SetOptions.defaults());
  }

  /**
   * Stores {@code value} as the options say, and returns the value that was there, or null. With
   * {@code nx} it needs Redis 7.0.
   */
  public static <K, V> Command<@Nullable V> setGet(
      Codecs<K, V> c, K key, V value, SetOptions options) {
    return options(c.write("SET", key).value(c.values(), value), options)
        .arg("GET")
        .returning(c.valueOrNull);
  }

  /** Stores {@code value} only if {@code key} does not exist, and returns whether it did so. */
  public static <K, V> Command<Boolean> setnx(Codecs<K, V> c, K key, V value) {
    return c.write("SETNX", key).value(c.values(), value).returning(BOOLEAN);
  }

  /**
   * Stores {@code value} for the time {@code ttl}. A fraction of a second is sent with {@code
   * PSETEX}.
   */
  public static <K, V> Command<Void> setex(Codecs<K, V> c, K key, Duration ttl, V value) {
    long millis = Times.positiveMillis(ttl);
    return millis % 1000 == 0
        ? c.write("SETEX", key).arg(millis / 1000).value(c.values(), value).returning(OK)
        : psetex(c, key, ttl, value);
  }

  /** Stores {@code value} for the time {@code ttl}. */
  public static <K, V> Command<Void> psetex(Codecs<K, V> c, K key, Duration ttl, V value) {
    return c.write("PSETEX", key)
        .arg(Times.positiveMillis(ttl))
        .value(c.values(), value)
        .returning(OK);
  }

  /** Stores {@code value}, and returns the value that was there, or null. */
  public static <K, V> Command<@Nullable V> getset(Codecs<K, V> c, K key, V value) {
    return c.write("GETSET", key).value(c.values(), value).returning(c.valueOrNull);
  }

  /** Deletes {@code key}, and returns the value that it had, or null. */
  public static <K, V> Command<@Nullable V> getdel(Codecs<K, V> c, K key) {
    return c.write("GETDEL", key).returning(c.valueOrNull);
  }

  /** Returns the value of {@code key}, or null, and makes it expire after {@code ttl}. */
  public static <K, V> Command<@Nullable V> getex(Codecs<K, V> c, K key, Duration ttl) {
    return c.write("GETEX", key).arg("PX").arg(Times.positiveMillis(ttl)).returning(c.valueOrNull);
  }

  /** Returns the value of {@code key}, or null, and makes it expire at {@code time}. */
  public static <K, V> Command<@Nullable V> getex(Codecs<K, V> c, K key, Instant time) {
    return c.write("GETEX", key).arg("PXAT").arg(Times.millis(time)).returning(c.valueOrNull);
  }

  /** Returns the value of {@code key}, or null, and takes away its expiry. */
  public static <K, V> Command<@Nullable V> getexPersist(Codecs<K, V> c, K key) {
    return c.write("GETEX", key).arg("PERSIST").returning(c.valueOrNull);
  }

  /** Returns the values of {@code keys} in order, with null for a key that holds no string. */
  public static <K, V> Command<List<@Nullable V>> mget(
      Codecs<K, V> c, Collection<? extends K> keys) {
    return keys(Command.read("MGET"), c, keys).returning(c.valueOrNullList);
  }

  /** Stores each value at its key. */
  public static <K, V> Command<Void> mset(Codecs<K, V> c, Map<? extends K, ? extends V> entries) {
    return entries("MSET", c, entries).returning(OK);
  }

  /**
   * Stores each value at its key only if none of the keys exists, and returns whether it did so.
   */
  public static <K, V> Command<Boolean> msetnx(
      Codecs<K, V> c, Map<? extends K, ? extends V> entries) {
    return entries("MSETNX", c, entries).returning(BOOLEAN);
  }

  /** Adds 1 to the integer at {@code key}, which starts from 0, and returns the result. */
  public static <K, V> Command<Long> incr(Codecs<K, V> c, K key) {
    return c.write("INCR", key).returning(LONG);
  }

  /**
   * Adds {@code amount} to the integer at {@code key}, which starts from 0, and returns the result.
   */
  public static <K, V> Command<Long> incrby(Codecs<K, V> c, K key, long amount) {
    return c.write("INCRBY", key).arg(amount).returning(LONG);
  }

  /**
   * Adds {@code amount} to the number at {@code key}, which starts from 0, and returns the result.
   */
  public static <K, V> Command<Double> incrbyfloat(Codecs<K, V> c, K key, double amount) {
    return c.write("INCRBYFLOAT", key).arg(amount).returning(DOUBLE);
  }

  /** Takes 1 from the integer at {@code key}, which starts from 0, and returns the result. */
  public static <K, V> Command<Long> decr(Codecs<K, V> c, K key) {
    return c.write("DECR", key).returning(LONG);
  }

  /**
   * Takes {@code amount} from the integer at {@code key}, which starts from 0, and returns the
   * result.
   */
  public static <K, V> Command<Long> decrby(Codecs<K, V> c, K key, long amount) {
    return c.write("DECRBY", key).arg(amount).returning(LONG);
  }

  /** Adds {@code value} to the end of a string, and returns the new length in bytes. */
  public static <K, V> Command<Long> append(Codecs<K, V> c, K key, V value) {
    return c.write("APPEND", key).value(c.values(), value).returning(LONG);
  }

  /** Returns the length of a string in bytes, or 0 if there is none. */
  public static <K, V> Command<Long> strlen(Codecs<K, V> c, K key) {
    return c.read("STRLEN", key).returning(LONG);
  }

  /** Returns the bytes from {@code start} to {@code end}, both included; -1 is the last byte. */
  public static <K, V> Command<V> getrange(Codecs<K, V> c, K key, long start, long end) {
    return c.read("GETRANGE", key).arg(start).arg(end).returning(c.value);
  }

  /**
   * Writes {@code value} over a string from the byte {@code offset} on, and returns the new length.
   */
  public static <K, V> Command<Long> setrange(Codecs<K, V> c, K key, long offset, V value) {
    return c.write("SETRANGE", key).arg(offset).value(c.values(), value).returning(LONG);
  }

  /** Returns the longest common subsequence of the bytes of two strings. Needs Redis 7.0. */
  public static <K, V> Command<V> lcs(Codecs<K, V> c, K first, K second) {
    return c.read("LCS", first).key(c.keys(), second).returning(c.value);
  }

  /** Returns the length of the longest common subsequence of two strings. Needs Redis 7.0. */
  public static <K, V> Command<Long> lcsLen(Codecs<K, V> c, K first, K second) {
    return c.read("LCS", first).key(c.keys(), second).arg("LEN").returning(LONG);
  }

  /**
   * Returns where two strings share runs of at least {@code minLength} bytes of their longest
   * common subsequence, last run first. Needs Redis 7.0.
   */
  public static <K, V> Command<List<LcsMatch>> lcsIdx(
      Codecs<K, V> c, K first, K second, long minLength) {
    return c.read("LCS", first)
        .key(c.keys(), second)
        .arg("IDX")
        .arg("MINMATCHLEN")
        .arg(minLength)
        .returning(reply -> new Fields(reply).get("matches", listOf(StringCommands::match)));
  }

  private static LcsMatch match(Reply reply) {
    List<Reply> inFirst = reply.asList().get(0).asList();
    List<Reply> inSecond = reply.asList().get(1).asList();
    long start = inFirst.get(0).asLong();
    return new LcsMatch(start, inSecond.get(0).asLong(), inFirst.get(1).asLong() - start + 1);
  }

  private static <K, V> Command<Reply> entries(
      String name, Codecs<K, V> c, Map<? extends K, ? extends V> entries) {
    Command<Reply> command = Command.write(name);
    requireSome(command, entries.keySet(), "key");
    entries.forEach((key, value) -> command.key(c.keys(), key).value(c.values(), value));
    return command;
  }
}
