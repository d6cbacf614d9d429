package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.keys;
import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.LONG_OR_NULL;
import static dev.holdfast.internal.command.Decoders.listOf;

import dev.holdfast.command.BitFieldOptions;
import dev.holdfast.command.BitOperation;
import dev.holdfast.command.BitUnit;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands on the bits of strings. */
@Catalog
public final class BitCommands {

  private BitCommands() {}

  /** Returns whether the bit at {@code offset} is set; bit 0 is the highest of the first byte. */
  public static <K, V> Command<Boolean> getbit(Codecs<K, V> c, K key, long offset) {
    return c.read("GETBIT", key).arg(offset).returning(BOOLEAN);
  }

  /** Sets or clears the bit at {@code offset}, and returns what it was. */
  public static <K, V> Command<Boolean> setbit(Codecs<K, V> c, K key, long offset, boolean bit) {
    return c.write("SETBIT", key).arg(offset).arg(bit ? "1" : "0").returning(BOOLEAN);
  }

  /** Counts the bits that are set. */
  public static <K, V> Command<Long> bitcount(Codecs<K, V> c, K key) {
    return c.read("BITCOUNT", key).returning(LONG);
  }

  /**
   * Counts the bits that are set from byte {@code start} to {@code end}, both included; -1 is the
   * last.
   */
  public static <K, V> Command<Long> bitcount(Codecs<K, V> c, K key, long start, long end) {
    return bitcount(c, key).arg(start).arg(end);
  }

  /**
   * Counts the bits that are set from {@code start} to {@code end}, in bits or bytes. Needs Redis
   * 7.0.
   */
  public static <K, V> Command<Long> bitcount(
      Codecs<K, V> c, K key, long start, long end, BitUnit unit) {
    return bitcount(c, key, start, end).arg(unit.name());
  }

  /**
   * Returns the offset of the first bit equal to {@code bit}, or -1. Bits past the end count as
   * clear.
   */
  public static <K, V> Command<Long> bitpos(Codecs<K, V> c, K key, boolean bit) {
    return c.read("BITPOS", key).arg(bit ? "1" : "0").returning(LONG);
  }

  /**
   * Returns the offset of the first bit equal to {@code bit} from byte {@code start} on, or -1.
   * Bits past the end count as clear.
   */
  public static <K, V> Command<Long> bitpos(Codecs<K, V> c, K key, boolean bit, long start) {
    return bitpos(c, key, bit).arg(start);
  }

  /**
   * Returns the offset of the first bit equal to {@code bit} from byte {@code start} to {@code
   * end}, or -1.
   */
  public static <K, V> Command<Long> bitpos(
      Codecs<K, V> c, K key, boolean bit, long start, long end) {
    return bitpos(c, key, bit, start).arg(end);
  }

  /**
   * Returns the offset of the first bit equal to {@code bit} from {@code start} to {@code end}, in
   * bits or bytes, or -1. Needs Redis 7.0.
   */
  public static <K, V> Command<Long> bitpos(
      Codecs<K, V> c, K key, boolean bit, long start, long end, BitUnit unit) {
    return bitpos(c, key, bit, start, end).arg(unit.name());
  }

  /** Combines strings bit by bit, stores the result, and returns its length in bytes. */
  public static <K, V> Command<Long> bitop(
      Codecs<K, V> c, BitOperation operation, K destination, Collection<? extends K> keys) {
    return keys(Command.write("BITOP").arg(operation.name()).key(c.keys(), destination), c, keys)
        .returning(LONG);
  }

  /**
   * Reads and changes integers packed in a string, and returns a number for each step, or null
   * where an overflow prevented it.
   */
  public static <K, V> Command<List<@Nullable Long>> bitfield(
      Codecs<K, V> c, K key, BitFieldOptions steps) {
    return options(c.write("BITFIELD", key), steps).returning(listOf(LONG_OR_NULL));
  }

  /** Reads integers packed in a string, as a read. Every step must be a {@code get}. */
  public static <K, V> Command<List<Long>> bitfieldRo(
      Codecs<K, V> c, K key, BitFieldOptions steps) {
    return options(c.read("BITFIELD_RO", key), steps).returning(listOf(LONG));
  }
}
