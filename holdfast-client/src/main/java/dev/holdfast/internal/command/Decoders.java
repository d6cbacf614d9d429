package dev.holdfast.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.Reply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Decoders that need no codec, and the ways to combine decoders. */
public final class Decoders {
  @SuppressWarnings("NullAway") // Null is the only Void.
  public static final Decoder<Void> OK = reply -> null;

  public static final Decoder<Long> LONG = Reply::asLong;
  public static final Decoder<Double> DOUBLE = Reply::asDouble;
  public static final Decoder<Boolean> BOOLEAN = reply -> reply.asLong() != 0;
  public static final Decoder<String> TEXT = Decoders::text;
  public static final Decoder<@Nullable Long> LONG_OR_NULL = orNull(LONG);
  public static final Decoder<@Nullable Double> DOUBLE_OR_NULL = orNull(DOUBLE);
  public static final Decoder<@Nullable String> TEXT_OR_NULL = orNull(TEXT);
  public static final Decoder<List<Boolean>> BOOLEANS = listOf(BOOLEAN);
  public static final Decoder<List<String>> TEXTS = listOf(TEXT);

  private Decoders() {}

  /**
   * Reads what a server says of itself, and names that other clients chose. Bytes that are not
   * UTF-8 are replaced, so that one odd name or path does not cost the whole reply.
   */
  public static String text(Reply reply) {
    return reply instanceof Reply.Bulk ? new String(reply.asBytes(), UTF_8) : reply.asString();
  }

  @SuppressWarnings("NullAway") // It does not follow nullness through type arguments.
  public static <T> Decoder<@Nullable T> orNull(Decoder<T> decoder) {
    return reply -> reply.isNull() ? null : decoder.decode(reply);
  }

  /** Reads an array, and a null as an empty one. */
  public static <T extends @Nullable Object> Decoder<List<T>> listOf(Decoder<T> element) {
    return reply -> {
      List<Reply> replies = elements(reply);
      List<T> list = new ArrayList<>(replies.size());
      for (Reply each : replies) {
        list.add(element.decode(each));
      }
      return list;
    };
  }

  public static <T> Decoder<Set<T>> setOf(Decoder<T> element) {
    Decoder<List<T>> elements = listOf(element);
    return reply -> {
      List<T> list = elements.decode(reply);
      boolean bytes = !list.isEmpty() && list.get(0) instanceof byte[];
      Set<T> set = bytes ? Collections.newSetFromMap(new BytesMap<>()) : new LinkedHashSet<>();
      set.addAll(list);
      return set;
    };
  }

  /** Reads a map in any shape that {@link #pairsOf} reads, and keeps the server's order. */
  public static <A, B> Decoder<Map<A, B>> mapOf(Decoder<A> key, Decoder<B> value) {
    Decoder<List<Map.Entry<A, B>>> entries = pairsOf(key, value, Map::entry);
    return reply -> {
      List<Map.Entry<A, B>> list = entries.decode(reply);
      boolean bytes = !list.isEmpty() && list.get(0).getKey() instanceof byte[];
      Map<A, B> map = bytes ? new BytesMap<>() : new LinkedHashMap<>();
      list.forEach(entry -> map.put(entry.getKey(), entry.getValue()));
      return map;
    };
  }

  /**
   * Reads pairs whose first half is a string, whether they come one after another or each in an
   * array of two. Which it is depends on the command and on the protocol.
   */
  public static <A, B, T> Decoder<List<T>> pairsOf(
      Decoder<A> first, Decoder<B> second, BiFunction<A, B, T> join) {
    Decoder<List<T>> nested = listOf(pairOf(first, second, join));
    return reply -> {
      List<Reply> flat = elements(reply);
      if (!flat.isEmpty() && flat.get(0) instanceof Reply.Array) {
        return nested.decode(reply);
      }
      List<T> list = new ArrayList<>(flat.size() / 2);
      for (int i = 0; i < flat.size(); i += 2) {
        list.add(join.apply(first.decode(flat.get(i)), second.decode(flat.get(i + 1))));
      }
      return list;
    };
  }

  /** Reads an array of two. */
  public static <A, B, T> Decoder<T> pairOf(
      Decoder<A> first, Decoder<B> second, BiFunction<A, B, T> join) {
    return reply -> {
      List<Reply> pair = reply.asList();
      return join.apply(first.decode(pair.get(0)), second.decode(pair.get(1)));
    };
  }

  private static List<Reply> elements(Reply reply) {
    return reply.isNull() ? List.of() : reply.asList();
  }
}
