package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.each;
import static dev.holdfast.internal.catalog.Arguments.fields;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.DOUBLE;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.orNull;
import static dev.holdfast.internal.command.Decoders.pairsOf;

import dev.holdfast.command.KeyValue;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Commands on hashes. */
@Catalog
public final class HashCommands {

  private HashCommands() {}

  /** Returns the value of a field, or null. */
  public static <K, V> Command<@Nullable V> hget(Codecs<K, V> c, K key, K field) {
    return c.read("HGET", key).value(c.keys(), field).returning(c.valueOrNull);
  }

  /** Stores a field, and returns whether it is new. */
  public static <K, V> Command<Boolean> hset(Codecs<K, V> c, K key, K field, V value) {
    return c.write("HSET", key).value(c.keys(), field).value(c.values(), value).returning(BOOLEAN);
  }

  /** Stores {@code fields}, and returns how many are new. */
  public static <K, V> Command<Long> hset(
      Codecs<K, V> c, K key, Map<? extends K, ? extends V> fields) {
    return fields(c.write("HSET", key), c, fields).returning(LONG);
  }

  /** Stores {@code fields}. */
  public static <K, V> Command<Void> hmset(
      Codecs<K, V> c, K key, Map<? extends K, ? extends V> fields) {
    return fields(c.write("HMSET", key), c, fields).returning(OK);
  }

  /** Stores a field only if it does not exist, and returns whether it did so. */
  public static <K, V> Command<Boolean> hsetnx(Codecs<K, V> c, K key, K field, V value) {
    return c.write("HSETNX", key)
        .value(c.keys(), field)
        .value(c.values(), value)
        .returning(BOOLEAN);
  }

  /** Returns the values of {@code fields} in order, with null for one that is missing. */
  public static <K, V> Command<List<@Nullable V>> hmget(
      Codecs<K, V> c, K key, Collection<? extends K> fields) {
    return each(c.read("HMGET", key), c.keys(), fields, "field").returning(c.valueOrNullList);
  }

  /** Returns every field of a hash with its value, or an empty map. */
  public static <K, V> Command<Map<K, V>> hgetall(Codecs<K, V> c, K key) {
    return c.read("HGETALL", key).returning(c.map);
  }

  /** Deletes {@code fields}, and returns how many existed. */
  public static <K, V> Command<Long> hdel(Codecs<K, V> c, K key, Collection<? extends K> fields) {
    return each(c.write("HDEL", key), c.keys(), fields, "field").returning(LONG);
  }

  /** Returns whether a field exists. */
  public static <K, V> Command<Boolean> hexists(Codecs<K, V> c, K key, K field) {
    return c.read("HEXISTS", key).value(c.keys(), field).returning(BOOLEAN);
  }

  /** Returns the number of fields in a hash. */
  public static <K, V> Command<Long> hlen(Codecs<K, V> c, K key) {
    return c.read("HLEN", key).returning(LONG);
  }

  /** Returns the length of a field's value in bytes, or 0 if there is none. */
  public static <K, V> Command<Long> hstrlen(Codecs<K, V> c, K key, K field) {
    return c.read("HSTRLEN", key).value(c.keys(), field).returning(LONG);
  }

  /** Returns the fields of a hash. */
  public static <K, V> Command<List<K>> hkeys(Codecs<K, V> c, K key) {
    return c.read("HKEYS", key).returning(c.keyList);
  }

  /** Returns the values of a hash. */
  public static <K, V> Command<List<V>> hvals(Codecs<K, V> c, K key) {
    return c.read("HVALS", key).returning(c.valueList);
  }

  /** Adds {@code amount} to the integer in a field, which starts from 0, and returns the result. */
  public static <K, V> Command<Long> hincrby(Codecs<K, V> c, K key, K field, long amount) {
    return c.write("HINCRBY", key).value(c.keys(), field).arg(amount).returning(LONG);
  }

  /** Adds {@code amount} to the number in a field, which starts from 0, and returns the result. */
  public static <K, V> Command<Double> hincrbyfloat(Codecs<K, V> c, K key, K field, double amount) {
    return c.write("HINCRBYFLOAT", key).value(c.keys(), field).arg(amount).returning(DOUBLE);
  }

  /** Returns a field picked at random, or null if there is none. */
  public static <K, V> Command<@Nullable K> hrandfield(Codecs<K, V> c, K key) {
    return c.read("HRANDFIELD", key).returning(orNull(c.key));
  }

  /** Returns up to {@code count} fields picked at random. A negative count allows repeats. */
  public static <K, V> Command<List<K>> hrandfield(Codecs<K, V> c, K key, long count) {
    return c.read("HRANDFIELD", key).arg(count).returning(c.keyList);
  }

  /**
   * Returns up to {@code count} random fields with their values. A negative count allows repeats.
   */
  public static <K, V> Command<List<KeyValue<K, V>>> hrandfieldWithValues(
      Codecs<K, V> c, K key, long count) {
    return hrandfield(c, key, count)
        .arg("WITHVALUES")
        .returning(pairsOf(c.key, c.value, KeyValue::new));
  }

  /** Returns every field of a hash with its value, fetched a page at a time. */
  public static <K, V> Scanner<KeyValue<K, V>> hscan(Codecs<K, V> c, K key) {
    return hscan(c, key, ScanOptions.defaults());
  }

  /** Returns the fields that the options select with their values, fetched a page at a time. */
  public static <K, V> Scanner<KeyValue<K, V>> hscan(Codecs<K, V> c, K key, ScanOptions options) {
    return new Scanner<>(
        () -> c.read("HSCAN", key), options, pairsOf(c.key, c.value, KeyValue::new));
  }
}
