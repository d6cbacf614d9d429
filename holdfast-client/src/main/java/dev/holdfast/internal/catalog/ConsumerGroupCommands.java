package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.each;
import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.LONG_OR_NULL;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.TEXT;
import static dev.holdfast.internal.command.Decoders.TEXTS;
import static dev.holdfast.internal.command.Decoders.TEXT_OR_NULL;
import static dev.holdfast.internal.command.Decoders.listOf;
import static dev.holdfast.internal.command.Decoders.mapOf;

import dev.holdfast.Codec;
import dev.holdfast.Reply;
import dev.holdfast.command.Claimed;
import dev.holdfast.command.ConsumerInfo;
import dev.holdfast.command.GroupInfo;
import dev.holdfast.command.PendingEntry;
import dev.holdfast.command.PendingSummary;
import dev.holdfast.command.StreamEntry;
import dev.holdfast.command.XClaimOptions;
import dev.holdfast.command.XGroupCreateOptions;
import dev.holdfast.command.XPendingOptions;
import dev.holdfast.command.XReadOptions;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Commands on the consumer groups of streams. */
@Catalog
public final class ConsumerGroupCommands {

  private ConsumerGroupCommands() {}

  /**
   * Creates a group that reads an existing stream after {@code id}: {@code 0} for all of it, {@code
   * $} for what is new.
   */
  public static <K, V> Command<Void> xgroupCreate(Codecs<K, V> c, K key, String group, String id) {
    return xgroup(c, "CREATE", key, group).arg(id).returning(OK);
  }

  /** Creates a group that reads after {@code id}, as the options say. */
  public static <K, V> Command<Void> xgroupCreate(
      Codecs<K, V> c, K key, String group, String id, XGroupCreateOptions options) {
    return options(xgroup(c, "CREATE", key, group).arg(id), options).returning(OK);
  }

  /** Makes a group go on reading after {@code id}. */
  public static <K, V> Command<Void> xgroupSetid(Codecs<K, V> c, K key, String group, String id) {
    return xgroup(c, "SETID", key, group).arg(id).returning(OK);
  }

  /** Deletes a group with its consumers and pending entries, and returns whether it existed. */
  public static <K, V> Command<Boolean> xgroupDestroy(Codecs<K, V> c, K key, String group) {
    return xgroup(c, "DESTROY", key, group).returning(BOOLEAN);
  }

  /** Adds a consumer to a group, and returns whether it is new. */
  public static <K, V> Command<Boolean> xgroupCreateconsumer(
      Codecs<K, V> c, K key, String group, String consumer) {
    return xgroup(c, "CREATECONSUMER", key, group).arg(consumer).returning(BOOLEAN);
  }

  /** Deletes a consumer, and returns how many pending entries were dropped with it. */
  public static <K, V> Command<Long> xgroupDelconsumer(
      Codecs<K, V> c, K key, String group, String consumer) {
    return xgroup(c, "DELCONSUMER", key, group).arg(consumer).returning(LONG);
  }

  /**
   * Reads streams as a consumer: the id {@code >} takes new entries, and any other gives its
   * pending entries after that id.
   */
  public static <K, V> Command<Map<K, List<StreamEntry<K, V>>>> xreadgroup(
      Codecs<K, V> c, String group, String consumer, Map<? extends K, String> ids) {
    return xreadgroup(c, group, consumer, ids, XReadOptions.defaults());
  }

  /**
   * Reads streams as a consumer. The options can make it wait; if no entry came, the map is empty.
   */
  public static <K, V> Command<Map<K, List<StreamEntry<K, V>>>> xreadgroup(
      Codecs<K, V> c,
      String group,
      String consumer,
      Map<? extends K, String> ids,
      XReadOptions options) {
    return StreamCommands.streams(
        Command.write("XREADGROUP").arg("GROUP").arg(group).arg(consumer), c, ids, options);
  }

  /** Marks entries as handled, and returns how many were pending. */
  public static <K, V> Command<Long> xack(
      Codecs<K, V> c, K key, String group, Collection<String> ids) {
    return each(c.write("XACK", key).arg(group), Codec.STRING, ids, "id").returning(LONG);
  }

  /** Sums up the entries that a group has taken and not acknowledged. */
  public static <K, V> Command<PendingSummary> xpending(Codecs<K, V> c, K key, String group) {
    return c.read("XPENDING", key).arg(group).returning(ConsumerGroupCommands::summary);
  }

  /** Lists the entries that a group has taken and not acknowledged, as the options select. */
  public static <K, V> Command<List<PendingEntry>> xpending(
      Codecs<K, V> c, K key, String group, XPendingOptions options) {
    return options(c.read("XPENDING", key).arg(group), options)
        .returning(listOf(ConsumerGroupCommands::pending));
  }

  /**
   * Gives {@code consumer} those of the pending entries that have been idle for {@code minIdle},
   * and returns them.
   */
  public static <K, V> Command<List<StreamEntry<K, V>>> xclaim(
      Codecs<K, V> c,
      K key,
      String group,
      String consumer,
      Duration minIdle,
      Collection<String> ids) {
    return each(claim(c.write("XCLAIM", key), group, consumer, minIdle), Codec.STRING, ids, "id")
        .returning(StreamCommands.entries(c));
  }

  /**
   * Gives {@code consumer} the entries that have been idle for {@code minIdle}, as the options say,
   * and returns them.
   */
  public static <K, V> Command<List<StreamEntry<K, V>>> xclaim(
      Codecs<K, V> c,
      K key,
      String group,
      String consumer,
      Duration minIdle,
      List<String> ids,
      XClaimOptions options) {
    return options(xclaim(c, key, group, consumer, minIdle, ids), options);
  }

  /**
   * Claims entries as {@code xclaim} does, but returns only their ids, and does not count a
   * delivery.
   */
  public static <K, V> Command<List<String>> xclaimJustId(
      Codecs<K, V> c,
      K key,
      String group,
      String consumer,
      Duration minIdle,
      Collection<String> ids) {
    return xclaim(c, key, group, consumer, minIdle, ids).arg("JUSTID").returning(TEXTS);
  }

  /**
   * Gives {@code consumer} up to {@code count} pending entries, from id {@code start} on, that have
   * been idle for {@code minIdle}.
   */
  public static <K, V> Command<Claimed<StreamEntry<K, V>>> xautoclaim(
      Codecs<K, V> c,
      K key,
      String group,
      String consumer,
      Duration minIdle,
      String start,
      long count) {
    return claim(c.write("XAUTOCLAIM", key), group, consumer, minIdle)
        .arg(start)
        .arg("COUNT")
        .arg(count)
        .returning(claimed(StreamCommands.entries(c)));
  }

  /**
   * Claims entries as {@code xautoclaim} does, but returns only their ids, and does not count a
   * delivery.
   */
  public static <K, V> Command<Claimed<String>> xautoclaimJustId(
      Codecs<K, V> c,
      K key,
      String group,
      String consumer,
      Duration minIdle,
      String start,
      long count) {
    return xautoclaim(c, key, group, consumer, minIdle, start, count)
        .arg("JUSTID")
        .returning(claimed(TEXTS));
  }

  /** Describes the groups of a stream. */
  public static <K, V> Command<List<GroupInfo>> xinfoGroups(Codecs<K, V> c, K key) {
    return Command.read("XINFO")
        .arg("GROUPS")
        .key(c.keys(), key)
        .returning(listOf(ConsumerGroupCommands::group));
  }

  /** Describes the consumers of a group. */
  public static <K, V> Command<List<ConsumerInfo>> xinfoConsumers(
      Codecs<K, V> c, K key, String group) {
    return Command.read("XINFO")
        .arg("CONSUMERS")
        .key(c.keys(), key)
        .arg(group)
        .returning(listOf(ConsumerGroupCommands::consumer));
  }

  private static <K> Command<Reply> xgroup(Codecs<K, ?> c, String subcommand, K key, String group) {
    return Command.write("XGROUP").arg(subcommand).key(c.keys(), key).arg(group);
  }

  private static Command<Reply> claim(
      Command<Reply> command, String group, String consumer, Duration minIdle) {
    return command.arg(group).arg(consumer).arg(Times.millis(minIdle));
  }

  private static <T> Decoder<Claimed<T>> claimed(Decoder<List<T>> entries) {
    return reply -> {
      List<Reply> parts = reply.asList();
      List<String> deleted = parts.size() > 2 ? TEXTS.decode(parts.get(2)) : new ArrayList<>();
      return new Claimed<>(parts.get(0).asString(), entries.decode(parts.get(1)), deleted);
    };
  }

  private static PendingSummary summary(Reply reply) {
    List<Reply> parts = reply.asList();
    return new PendingSummary(
        parts.get(0).asLong(),
        TEXT_OR_NULL.decode(parts.get(1)),
        TEXT_OR_NULL.decode(parts.get(2)),
        mapOf(TEXT, LONG).decode(parts.get(3)));
  }

  private static PendingEntry pending(Reply reply) {
    List<Reply> parts = reply.asList();
    return new PendingEntry(
        parts.get(0).asString(),
        TEXT.decode(parts.get(1)),
        millis(parts.get(2)),
        parts.get(3).asLong());
  }

  private static GroupInfo group(Reply reply) {
    Fields fields = new Fields(reply);
    return new GroupInfo(
        fields.get("name", TEXT),
        fields.get("consumers", LONG),
        fields.get("pending", LONG),
        fields.get("last-delivered-id", TEXT),
        fields.get("entries-read", LONG_OR_NULL),
        fields.get("lag", LONG_OR_NULL));
  }

  private static ConsumerInfo consumer(Reply reply) {
    Fields fields = new Fields(reply);
    return new ConsumerInfo(
        fields.get("name", TEXT),
        fields.get("pending", LONG),
        fields.get("idle", ConsumerGroupCommands::millis));
  }

  private static Duration millis(Reply reply) {
    return Duration.ofMillis(reply.asLong());
  }
}
