package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.each;
import static dev.holdfast.internal.catalog.Arguments.fields;
import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.catalog.Arguments.requireSome;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.LONG_OR_NULL;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.TEXT;
import static dev.holdfast.internal.command.Decoders.TEXT_OR_NULL;
import static dev.holdfast.internal.command.Decoders.listOf;
import static dev.holdfast.internal.command.Decoders.mapOf;
import static dev.holdfast.internal.command.Decoders.orNull;
import static dev.holdfast.internal.command.Decoders.pairOf;

import dev.holdfast.Codec;
import dev.holdfast.Reply;
import dev.holdfast.command.StreamEntry;
import dev.holdfast.command.StreamInfo;
import dev.holdfast.command.XAddOptions;
import dev.holdfast.command.XReadOptions;
import dev.holdfast.command.XTrimOptions;
import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Commands that add to, read and trim streams. */
@Catalog
public final class StreamCommands {

  private StreamCommands() {}

  /** Appends an entry to a stream, and returns the id that the server gave it. */
  public static <K, V> Command<String> xadd(
      Codecs<K, V> c, K key, Map<? extends K, ? extends V> fields) {
    return fields(c.write("XADD", key).arg("*"), c, fields).returning(TEXT);
  }

  /**
   * Appends an entry as the options say, and returns its id, or null if {@code nomkstream}
   * prevented it.
   */
  public static <K, V> Command<@Nullable String> xadd(
      Codecs<K, V> c, K key, Map<? extends K, ? extends V> fields, XAddOptions options) {
    return fields(options(c.write("XADD", key), options), c, fields).returning(TEXT_OR_NULL);
  }

  /** Returns the number of entries in a stream. */
  public static <K, V> Command<Long> xlen(Codecs<K, V> c, K key) {
    return c.read("XLEN", key).returning(LONG);
  }

  /** Deletes the entries with {@code ids}, and returns how many existed. */
  public static <K, V> Command<Long> xdel(Codecs<K, V> c, K key, Collection<String> ids) {
    return each(c.write("XDEL", key), Codec.STRING, ids, "id").returning(LONG);
  }

  /** Deletes the oldest entries as the options say, and returns how many. */
  public static <K, V> Command<Long> xtrim(Codecs<K, V> c, K key, XTrimOptions options) {
    return options(c.write("XTRIM", key), options).returning(LONG);
  }

  /** Sets the id that a stream counts on from. */
  public static <K, V> Command<Void> xsetid(Codecs<K, V> c, K key, String id) {
    return c.write("XSETID", key).arg(id).returning(OK);
  }

  /**
   * Returns the entries from id {@code start} to {@code end}, oldest first. {@code -} and {@code +}
   * are the stream's ends, and {@code (} before an id leaves it out.
   */
  public static <K, V> Command<List<StreamEntry<K, V>>> xrange(
      Codecs<K, V> c, K key, String start, String end) {
    return c.read("XRANGE", key).arg(start).arg(end).returning(entries(c));
  }

  /** Returns up to {@code count} entries from id {@code start} to {@code end}, oldest first. */
  public static <K, V> Command<List<StreamEntry<K, V>>> xrange(
      Codecs<K, V> c, K key, String start, String end, long count) {
    return xrange(c, key, start, end).arg("COUNT").arg(count);
  }

  /**
   * Returns the entries from id {@code end} back to {@code start}, newest first. {@code +} and
   * {@code -} are the stream's ends, and {@code (} before an id leaves it out.
   */
  public static <K, V> Command<List<StreamEntry<K, V>>> xrevrange(
      Codecs<K, V> c, K key, String end, String start) {
    return c.read("XREVRANGE", key).arg(end).arg(start).returning(entries(c));
  }

  /**
   * Returns up to {@code count} entries from id {@code end} back to {@code start}, newest first.
   */
  public static <K, V> Command<List<StreamEntry<K, V>>> xrevrange(
      Codecs<K, V> c, K key, String end, String start, long count) {
    return xrevrange(c, key, end, start).arg("COUNT").arg(count);
  }

  /** Returns the entries of each stream after its id. A stream with none is left out. */
  public static <K, V> Command<Map<K, List<StreamEntry<K, V>>>> xread(
      Codecs<K, V> c, Map<? extends K, String> ids) {
    return xread(c, ids, XReadOptions.defaults());
  }

  /**
   * Returns the entries of each stream after its id, where {@code $} is its newest. The options can
   * make it wait; if none came, the map is empty.
   */
  public static <K, V> Command<Map<K, List<StreamEntry<K, V>>>> xread(
      Codecs<K, V> c, Map<? extends K, String> ids, XReadOptions options) {
    return streams(Command.read("XREAD"), c, ids, options);
  }

  /** Describes a stream, which must exist. */
  public static <K, V> Command<StreamInfo<K, V>> xinfoStream(Codecs<K, V> c, K key) {
    return Command.read("XINFO")
        .arg("STREAM")
        .key(c.keys(), key)
        .returning(reply -> info(c, new Fields(reply)));
  }

  /** Ends an {@code XREAD} or an {@code XREADGROUP}. */
  static <K, V> Command<Map<K, List<StreamEntry<K, V>>>> streams(
      Command<Reply> command, Codecs<K, V> c, Map<? extends K, String> ids, XReadOptions options) {
    Hidden.BLOCK_TIME.of(options).ifPresent(time -> command.blocking(time.toMillis()));
    options(command, options).arg("STREAMS");
    requireSome(command, ids.keySet(), "stream");
    // One pass, so that keys and ids stay paired even if the map is a concurrent one.
    List<String> positions = new ArrayList<>(ids.size());
    ids.forEach(
        (key, id) -> {
          command.key(c.keys(), key);
          positions.add(id);
        });
    positions.forEach(command::arg);
    return command.returning(mapOf(c.key, entries(c)));
  }

  /** Reads entries. Redis 6.2 puts a null in place of one that was claimed after its deletion. */
  static <K, V> Decoder<List<StreamEntry<K, V>>> entries(Codecs<K, V> c) {
    Decoder<List<@Nullable StreamEntry<K, V>>> all = listOf(orNull(entry(c)));
    return reply -> {
      List<StreamEntry<K, V>> entries = all.decode(reply);
      entries.removeIf(Objects::isNull);
      return entries;
    };
  }

  private static <K, V> Decoder<StreamEntry<K, V>> entry(Codecs<K, V> c) {
    return pairOf(TEXT, c.map, StreamEntry::new);
  }

  private static <K, V> StreamInfo<K, V> info(Codecs<K, V> c, Fields fields) {
    return new StreamInfo<>(
        fields.get("length", LONG),
        fields.get("groups", LONG),
        fields.get("last-generated-id", TEXT),
        fields.get("first-entry", orNull(entry(c))),
        fields.get("last-entry", orNull(entry(c))),
        fields.get("entries-added", LONG_OR_NULL),
        fields.get("max-deleted-entry-id", TEXT_OR_NULL));
  }
}
