package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.LONG_OR_NULL;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.TEXT;
import static dev.holdfast.internal.command.Decoders.TEXT_OR_NULL;
import static dev.holdfast.internal.command.Decoders.orNull;

import dev.holdfast.Reply;
import dev.holdfast.command.CopyOptions;
import dev.holdfast.command.ExpireCondition;
import dev.holdfast.command.Expiry;
import dev.holdfast.command.MigrateOptions;
import dev.holdfast.command.RestoreOptions;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.command.SortOptions;
import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Commands on keys of any type, and on their expiry. */
@Catalog
public final class KeyCommands {
  private static final Decoder<Expiry<Duration>> TTL = expiry(Duration::ofSeconds);
  private static final Decoder<Expiry<Duration>> PTTL = expiry(Duration::ofMillis);

  private KeyCommands() {}

  /** Deletes {@code keys}, and returns how many existed. */
  public static <K, V> Command<Long> del(Codecs<K, V> c, Collection<? extends K> keys) {
    return Arguments.keys(Command.write("DEL"), c, keys).returning(LONG);
  }

  /** Deletes {@code keys}, frees their memory in the background, and returns how many existed. */
  public static <K, V> Command<Long> unlink(Codecs<K, V> c, Collection<? extends K> keys) {
    return Arguments.keys(Command.write("UNLINK"), c, keys).returning(LONG);
  }

  /** Returns whether {@code key} exists. */
  public static <K, V> Command<Boolean> exists(Codecs<K, V> c, K key) {
    return c.read("EXISTS", key).returning(BOOLEAN);
  }

  /** Returns how many of {@code keys} exist. A key given twice counts twice. */
  public static <K, V> Command<Long> exists(Codecs<K, V> c, Collection<? extends K> keys) {
    return Arguments.keys(Command.read("EXISTS"), c, keys).returning(LONG);
  }

  /** Marks {@code keys} as just used, for eviction, and returns how many exist. */
  public static <K, V> Command<Long> touch(Codecs<K, V> c, Collection<? extends K> keys) {
    return Arguments.keys(Command.read("TOUCH"), c, keys).returning(LONG);
  }

  /** Returns the type of {@code key}, such as {@code string} or {@code zset}, or {@code none}. */
  public static <K, V> Command<String> type(Codecs<K, V> c, K key) {
    return c.read("TYPE", key).returning(TEXT);
  }

  /**
   * Makes {@code key} expire after {@code ttl}, and returns whether it exists. A time that is not
   * positive deletes it. A fraction of a second is sent with {@code PEXPIRE}.
   */
  public static <K, V> Command<Boolean> expire(Codecs<K, V> c, K key, Duration ttl) {
    return coarsest(c, "EXPIRE", "PEXPIRE", key, Times.millis(ttl));
  }

  /**
   * Makes {@code key} expire after {@code ttl} if {@code condition} holds, and returns whether it
   * did so. Needs Redis 7.0.
   */
  public static <K, V> Command<Boolean> expire(
      Codecs<K, V> c, K key, Duration ttl, ExpireCondition condition) {
    return expire(c, key, ttl).arg(condition.name());
  }

  /**
   * Makes {@code key} expire after {@code ttl}, and returns whether it exists. A time that is not
   * positive deletes it.
   */
  public static <K, V> Command<Boolean> pexpire(Codecs<K, V> c, K key, Duration ttl) {
    return c.write("PEXPIRE", key).arg(Times.millis(ttl)).returning(BOOLEAN);
  }

  /**
   * Makes {@code key} expire after {@code ttl} if {@code condition} holds, and returns whether it
   * did so. Needs Redis 7.0.
   */
  public static <K, V> Command<Boolean> pexpire(
      Codecs<K, V> c, K key, Duration ttl, ExpireCondition condition) {
    return pexpire(c, key, ttl).arg(condition.name());
  }

  /**
   * Makes {@code key} expire at {@code time}, and returns whether it exists. A time in the past
   * deletes it. A fraction of a second is sent with {@code PEXPIREAT}.
   */
  public static <K, V> Command<Boolean> expireat(Codecs<K, V> c, K key, Instant time) {
    return coarsest(c, "EXPIREAT", "PEXPIREAT", key, Times.millis(time));
  }

  /**
   * Makes {@code key} expire at {@code time} if {@code condition} holds, and returns whether it did
   * so. Needs Redis 7.0.
   */
  public static <K, V> Command<Boolean> expireat(
      Codecs<K, V> c, K key, Instant time, ExpireCondition condition) {
    return expireat(c, key, time).arg(condition.name());
  }

  /**
   * Makes {@code key} expire at {@code time}, and returns whether it exists. A time in the past
   * deletes it.
   */
  public static <K, V> Command<Boolean> pexpireat(Codecs<K, V> c, K key, Instant time) {
    return c.write("PEXPIREAT", key).arg(Times.millis(time)).returning(BOOLEAN);
  }

  /**
   * Makes {@code key} expire at {@code time} if {@code condition} holds, and returns whether it did
   * so. Needs Redis 7.0.
   */
  public static <K, V> Command<Boolean> pexpireat(
      Codecs<K, V> c, K key, Instant time, ExpireCondition condition) {
    return pexpireat(c, key, time).arg(condition.name());
  }

  /** Takes away the expiry of {@code key}, and returns whether it had one. */
  public static <K, V> Command<Boolean> persist(Codecs<K, V> c, K key) {
    return c.write("PERSIST", key).returning(BOOLEAN);
  }

  /** Returns how long {@code key} has left, to the second. */
  public static <K, V> Command<Expiry<Duration>> ttl(Codecs<K, V> c, K key) {
    return c.read("TTL", key).returning(TTL);
  }

  /** Returns how long {@code key} has left, to the millisecond. */
  public static <K, V> Command<Expiry<Duration>> pttl(Codecs<K, V> c, K key) {
    return c.read("PTTL", key).returning(PTTL);
  }

  /** Returns when {@code key} expires, to the second. Needs Redis 7.0. */
  public static <K, V> Command<Expiry<Instant>> expiretime(Codecs<K, V> c, K key) {
    return c.read("EXPIRETIME", key).returning(expiry(Instant::ofEpochSecond));
  }

  /** Returns when {@code key} expires, to the millisecond. Needs Redis 7.0. */
  public static <K, V> Command<Expiry<Instant>> pexpiretime(Codecs<K, V> c, K key) {
    return c.read("PEXPIRETIME", key).returning(expiry(Instant::ofEpochMilli));
  }

  /** Renames {@code key}, which must exist, in place of anything at {@code newKey}. */
  public static <K, V> Command<Void> rename(Codecs<K, V> c, K key, K newKey) {
    return c.write("RENAME", key).key(c.keys(), newKey).returning(OK);
  }

  /** Renames {@code key} only if {@code newKey} does not exist, and returns whether it did so. */
  public static <K, V> Command<Boolean> renamenx(Codecs<K, V> c, K key, K newKey) {
    return c.write("RENAMENX", key).key(c.keys(), newKey).returning(BOOLEAN);
  }

  /**
   * Copies {@code source} if it exists and {@code destination} does not, and returns whether it did
   * so.
   */
  public static <K, V> Command<Boolean> copy(Codecs<K, V> c, K source, K destination) {
    return copy(c, source, destination, CopyOptions.defaults());
  }

  /** Copies {@code source} as the options say, and returns whether it did so. */
  public static <K, V> Command<Boolean> copy(
      Codecs<K, V> c, K source, K destination, CopyOptions options) {
    return options(c.write("COPY", source).key(c.keys(), destination), options).returning(BOOLEAN);
  }

  /**
   * Moves {@code key} to another database unless it exists there, and returns whether it did so.
   */
  public static <K, V> Command<Boolean> move(Codecs<K, V> c, K key, int database) {
    return c.write("MOVE", key).arg(database).returning(BOOLEAN);
  }

  /** Returns the value of {@code key} in the form that {@code restore} takes, or null. */
  public static <K, V> Command<byte @Nullable []> dump(Codecs<K, V> c, K key) {
    return c.read("DUMP", key).returning(orNull(Reply::asBytes));
  }

  /** Creates {@code key}, which must not exist, from the result of {@code dump}, with no expiry. */
  public static <K, V> Command<Void> restore(Codecs<K, V> c, K key, byte[] dump) {
    return restore(c, key, dump, RestoreOptions.defaults());
  }

  /** Creates {@code key} from the result of {@code dump}, as the options say. */
  public static <K, V> Command<Void> restore(
      Codecs<K, V> c, K key, byte[] dump, RestoreOptions options) {
    return options(c.write("RESTORE", key).arg(Hidden.EXPIRY_MILLIS.of(options)).arg(dump), options)
        .returning(OK);
  }

  /**
   * Moves {@code keys} to another server, and returns false if none of them exists. After an error
   * some may have moved, so its outcome is unknown.
   */
  public static <K, V> Command<Boolean> migrate(
      Codecs<K, V> c, MigrateOptions options, Collection<? extends K> keys) {
    Command<Reply> command = options(Command.write("MIGRATE").script(), options).arg("KEYS");
    return Arguments.keys(command, c, keys).returning(reply -> !reply.asString().equals("NOKEY"));
  }

  /**
   * Returns all keys that match a glob {@code pattern}. It stalls the server meanwhile: prefer
   * {@code scan}.
   */
  public static <K, V> Command<List<K>> keys(Codecs<K, V> c, String pattern) {
    return Command.read("KEYS").arg(pattern).returning(c.keyList);
  }

  /** Returns a key picked at random, or null if there is none. */
  public static <K, V> Command<@Nullable K> randomkey(Codecs<K, V> c) {
    return Command.read("RANDOMKEY").returning(orNull(c.key));
  }

  /** Returns every key, fetched a page at a time; in a cluster, from every primary. */
  public static <K, V> Scanner<K> scan(Codecs<K, V> c) {
    return scan(c, ScanOptions.defaults());
  }

  /** Returns the keys that the options select, fetched a page at a time. */
  public static <K, V> Scanner<K> scan(Codecs<K, V> c, ScanOptions options) {
    return new Scanner<>(() -> Command.read("SCAN"), options, c.keyList);
  }

  /**
   * Returns the elements of a list, set or sorted set in numeric order. Redis counts it as a write:
   * see {@code sortRo}.
   */
  public static <K, V> Command<List<V>> sort(Codecs<K, V> c, K key) {
    return c.write("SORT", key).returning(c.valueList);
  }

  /**
   * Returns the elements sorted as the options say, with null where a {@code get} pattern finds
   * nothing.
   */
  public static <K, V> Command<List<@Nullable V>> sort(Codecs<K, V> c, K key, SortOptions options) {
    return options(c.write("SORT", key), options).returning(c.valueOrNullList);
  }

  /**
   * Returns the elements of a list, set or sorted set in numeric order, as a read. Needs Redis 7.0.
   */
  public static <K, V> Command<List<V>> sortRo(Codecs<K, V> c, K key) {
    return c.read("SORT_RO", key).returning(c.valueList);
  }

  /** Returns the elements sorted as the options say, as a read. Needs Redis 7.0. */
  public static <K, V> Command<List<@Nullable V>> sortRo(
      Codecs<K, V> c, K key, SortOptions options) {
    return options(c.read("SORT_RO", key), options).returning(c.valueOrNullList);
  }

  /** Stores the sorted elements as a list at {@code destination}, and returns its length. */
  public static <K, V> Command<Long> sortStore(
      Codecs<K, V> c, K key, SortOptions options, K destination) {
    return options(c.write("SORT", key), options)
        .arg("STORE")
        .key(c.keys(), destination)
        .returning(LONG);
  }

  /** Returns the name of the structure in which the server keeps {@code key}, or null. */
  public static <K, V> Command<@Nullable String> objectEncoding(Codecs<K, V> c, K key) {
    return Command.read("OBJECT").arg("ENCODING").key(c.keys(), key).returning(TEXT_OR_NULL);
  }

  /** Returns the logarithmic use counter of {@code key}, or null. The server must evict by LFU. */
  public static <K, V> Command<@Nullable Long> objectFreq(Codecs<K, V> c, K key) {
    return Command.read("OBJECT").arg("FREQ").key(c.keys(), key).returning(LONG_OR_NULL);
  }

  /** Returns how long ago {@code key} was last used, or null. The server must not evict by LFU. */
  public static <K, V> Command<@Nullable Duration> objectIdletime(Codecs<K, V> c, K key) {
    return Command.read("OBJECT")
        .arg("IDLETIME")
        .key(c.keys(), key)
        .returning(orNull(reply -> Duration.ofSeconds(reply.asLong())));
  }

  /** Returns how many references the server holds to the value of {@code key}, or null. */
  public static <K, V> Command<@Nullable Long> objectRefcount(Codecs<K, V> c, K key) {
    return Command.read("OBJECT").arg("REFCOUNT").key(c.keys(), key).returning(LONG_OR_NULL);
  }

  /** Returns about how many bytes of the server's memory {@code key} takes, or null. */
  public static <K, V> Command<@Nullable Long> memoryUsage(Codecs<K, V> c, K key) {
    return Command.read("MEMORY").arg("USAGE").key(c.keys(), key).returning(LONG_OR_NULL);
  }

  /** Sends the command that was named, which an ACL may require, unless it would lose precision. */
  private static <K> Command<Boolean> coarsest(
      Codecs<K, ?> c, String inSeconds, String inMillis, K key, long millis) {
    boolean whole = millis % 1000 == 0;
    return c.write(whole ? inSeconds : inMillis, key)
        .arg(whole ? millis / 1000 : millis)
        .returning(BOOLEAN);
  }

  private static <T> Decoder<Expiry<T>> expiry(Function<Long, T> time) {
    return reply -> {
      long number = reply.asLong();
      return new Expiry<>(number != -2, number < 0 ? null : time.apply(number));
    };
  }
}
