package dev.holdfast.internal.command;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Codec;
import dev.holdfast.Reply;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A view's two codecs, and the decoders made from them. They are made once for the view, so that
 * the common commands allocate none.
 */
public final class Codecs<K, V> {
  public final Decoder<K> key;
  public final Decoder<V> value;
  public final Decoder<@Nullable V> valueOrNull;
  public final Decoder<List<K>> keyList;
  public final Decoder<List<V>> valueList;
  public final Decoder<List<@Nullable V>> valueOrNullList;
  public final Decoder<Set<V>> valueSet;
  public final Decoder<Map<K, V>> map;

  private final Codec<K> keys;
  private final Codec<V> values;

  public Codecs(Codec<K> keys, Codec<V> values) {
    this.keys = requireNonNull(keys, "The codec for keys is null.");
    this.values = requireNonNull(values, "The codec for values is null.");
    key = reply -> decode(keys, reply.asBytes());
    value = reply -> decode(values, reply.asBytes());
    valueOrNull = values == Codec.STRING ? textOrNull() : Decoders.orNull(value);
    keyList = Decoders.listOf(key);
    valueList = Decoders.listOf(value);
    valueOrNullList = Decoders.listOf(valueOrNull);
    valueSet = Decoders.setOf(value);
    map = Decoders.mapOf(key, value);
  }

  /** Refuses a null, which would pass for a value that does not exist. */
  public static <T> T decode(Codec<T> codec, byte[] bytes) {
    return requireNonNull(codec.decode(bytes), "the codec returned null");
  }

  public Codec<K> keys() {
    return keys;
  }

  public Codec<V> values() {
    return values;
  }

  @SuppressWarnings("unchecked") // Only for Codec.STRING.
  private static <V> Decoder<@Nullable V> textOrNull() {
    return (Decoder<@Nullable V>) TextOrNull.INSTANCE;
  }

  /** Starts a read whose first argument is a key. */
  public Command<Reply> read(String name, K first) {
    return Command.read(name).key(keys, first);
  }

  /** Starts a write whose first argument is a key. */
  public Command<Reply> write(String name, K first) {
    return Command.write(name).key(keys, first);
  }

  /** The decoder of {@code GET} with the default codec: the most common call of all. */
  private enum TextOrNull implements Decoder<@Nullable String> {
    INSTANCE;

    @Override
    @SuppressWarnings("NullAway") // It does not see that the type argument is nullable.
    public @Nullable String decode(Reply reply) {
      if (reply instanceof Reply.Status status) {
        return status.text();
      }
      return reply.isNull() ? null : Utf8.decode(reply.asBytes());
    }

    @Override
    public boolean prefersText() {
      return true;
    }
  }
}
