package dev.holdfast;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.internal.command.Decoders;
import dev.holdfast.internal.command.Reals;
import dev.holdfast.internal.command.Utf8;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a server answered: a tree of RESP values. Treat it as immutable.
 *
 * <p>The {@code as...} methods read a value in whichever shape RESP2 or RESP3 gives it, so code
 * that uses them works over both. Each throws {@link IllegalStateException} for a value that it
 * cannot read, a null included.
 *
 * <p>No case will be added to this interface, so a {@code switch} over it needs no default.
 */
public sealed interface Reply {
  /** Returns an integer, a whole double, a boolean as 1 or 0, or a string of digits. */
  default long asLong() {
    if (this instanceof Int number) {
      return number.value();
    }
    if (this instanceof Bool flag) {
      return flag.value() ? 1 : 0;
    }
    if (this instanceof Real number && Reals.isLong(number.value())) {
      return (long) number.value();
    }
    try {
      return Long.parseLong(Decoders.text(this));
    } catch (NumberFormatException e) {
      throw notA("64-bit integer");
    }
  }

  /** Returns any number, or a string that holds one, {@code inf} and {@code nan} included. */
  default double asDouble() {
    if (this instanceof Real number) {
      return number.value();
    }
    String text = Decoders.text(this);
    try {
      return switch (text) {
        case "inf", "+inf" -> Double.POSITIVE_INFINITY;
        case "-inf" -> Double.NEGATIVE_INFINITY;
        case "nan", "-nan" -> Double.NaN;
        default -> Double.parseDouble(text);
      };
    } catch (NumberFormatException e) {
      throw notA("number");
    }
  }

  /**
   * Returns a string of any kind, a number in digits, or a boolean as 1 or 0. It throws for a
   * {@link Bulk} that is not UTF-8: read that with {@link #asBytes()}.
   *
   * <p>A double is spelled as Redis does: {@code 5}, {@code 0.25}, {@code 1e+20}, {@code inf},
   * {@code -inf} or {@code nan}. Some servers send more digits than a double needs, such as {@code
   * 0.10000000000000001}, and only RESP2 keeps those. So compare doubles by {@link #asDouble()}.
   */
  default String asString() {
    if (this instanceof Bulk bulk) {
      try {
        return Utf8.decode(bulk.bytes);
      } catch (IllegalArgumentException e) {
        throw new IllegalStateException(
            "The reply is not UTF-8. Read it with asBytes(), and a map with such keys with asList().",
            e.getCause());
      }
    }
    if (this instanceof Status status) {
      return status.text();
    }
    if (this instanceof Verbatim verbatim) {
      return verbatim.text();
    }
    if (this instanceof Int number) {
      return Long.toString(number.value());
    }
    if (this instanceof Real number) {
      return Reals.spell(number.value());
    }
    if (this instanceof Bool flag) {
      return flag.value() ? "1" : "0";
    }
    if (this instanceof Big number) {
      return number.value().toString();
    }
    throw notA("string");
  }

  /** Returns the bytes of a string, without a copy. */
  default byte[] asBytes() {
    return this instanceof Bulk bulk ? bulk.bytes : asString().getBytes(UTF_8);
  }

  /** Returns the elements of an array, a set or a push; or a map's keys and values in turn. */
  default List<Reply> asList() {
    if (this instanceof Array array) {
      return array.elements();
    }
    if (this instanceof Members set) {
      return set.elements();
    }
    if (this instanceof Pairs map) {
      return map.keysAndValues();
    }
    if (this instanceof Push push) {
      return push.elements();
    }
    throw notA("list");
  }

  /**
   * Returns a map, or an array of keys and values in turn, in the server's order and with its keys
   * as strings. It throws for a key that is not UTF-8: read such a map with {@link #asList()}.
   */
  default Map<String, Reply> asMap() {
    List<Reply> flat = asList();
    if (flat.size() % 2 != 0) {
      throw notA("map");
    }
    Map<String, Reply> map = new LinkedHashMap<>();
    for (int i = 0; i < flat.size(); i += 2) {
      map.put(flat.get(i).asString(), flat.get(i + 1));
    }
    return Collections.unmodifiableMap(map);
  }

  /** Returns whether this is a null. */
  default boolean isNull() {
    return this instanceof Null;
  }

  private IllegalStateException notA(String wanted) {
    String actual =
        this instanceof Failure error ? "the error " + error.code() : getClass().getSimpleName();
    return new IllegalStateException("The reply is " + actual + ", and not a " + wanted + ".");
  }

  /** A null, of any kind. */
  record Null() implements Reply {}

  /** A simple string, such as {@code OK}. */
  record Status(String text) implements Reply {}

  /** An error. A call whose whole reply is one throws, so this is only met inside an array. */
  record Failure(String message) implements Reply {
    /** Returns the first word, such as {@code WRONGTYPE}. */
    public String code() {
      int space = message.indexOf(' ');
      return space < 0 ? message : message.substring(0, space);
    }
  }

  /** A 64-bit integer. */
  record Int(long value) implements Reply {}

  /** A double, in RESP3. */
  record Real(double value) implements Reply {}

  /** A boolean, in RESP3. */
  record Bool(boolean value) implements Reply {}

  /** An integer of any size, in RESP3. */
  record Big(BigInteger value) implements Reply {}

  /** Text with a format of three letters, in RESP3. */
  record Verbatim(String format, String text) implements Reply {}

  /** An array. */
  record Array(List<Reply> elements) implements Reply {}

  /** A set, in RESP3. */
  record Members(List<Reply> elements) implements Reply {}

  /** A map, in RESP3: each key is followed by its value. */
  record Pairs(List<Reply> keysAndValues) implements Reply {}

  /** Data that answers no command, in RESP3. */
  record Push(List<Reply> elements) implements Reply {}

  /** A binary-safe string. */
  final class Bulk implements Reply {
    private final byte[] bytes;

    /** Wraps {@code bytes}, without a copy. */
    public Bulk(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Bulk that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
      return "Bulk[" + new String(bytes, UTF_8) + "]";
    }
  }
}
