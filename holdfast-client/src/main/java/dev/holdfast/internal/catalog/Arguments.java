package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.command.Decoders.orNull;
import static dev.holdfast.internal.command.Decoders.pairOf;

import dev.holdfast.Codec;
import dev.holdfast.Reply;
import dev.holdfast.command.CommandOptions;
import dev.holdfast.command.KeyValue;
import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import dev.holdfast.internal.command.Times;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds the runs of arguments that many commands share. Each method returns its command. */
final class Arguments {
  private Arguments() {}

  static <K> Command<Reply> keys(
      Command<Reply> command, Codecs<K, ?> c, Collection<? extends K> keys) {
    requireSome(command, keys, "key");
    for (K key : keys) {
      command.key(c.keys(), key);
    }
    return command;
  }

  /** Adds the number of keys, and then the keys. */
  static <K> Command<Reply> countedKeys(
      Command<Reply> command, Codecs<K, ?> c, Collection<? extends K> keys) {
    return keys(command.arg(keys.size()), c, keys);
  }

  /** Ends a pop of up to {@code count} elements from the first of {@code keys} that has any. */
  static <K, T> Command<@Nullable KeyValue<K, T>> multiPop(
      Command<Reply> command,
      Codecs<K, ?> c,
      Enum<?> end,
      long count,
      Collection<? extends K> keys,
      Decoder<T> elements) {
    return countedKeys(command, c, keys)
        .arg(end.name())
        .arg("COUNT")
        .arg(count)
        .returning(orNull(pairOf(c.key, elements, KeyValue::new)));
  }

  static <V> Command<Reply> values(
      Command<Reply> command, Codecs<?, V> c, Collection<? extends V> values) {
    return each(command, c.values(), values, "value");
  }

  static <T> Command<Reply> each(
      Command<Reply> command, Codec<T> codec, Collection<? extends T> items, String noun) {
    requireSome(command, items, noun);
    for (T item : items) {
      command.value(codec, item);
    }
    return command;
  }

  /** Adds each field, followed by its value. */
  static <K, V> Command<Reply> fields(
      Command<Reply> command, Codecs<K, V> c, Map<? extends K, ? extends V> fields) {
    requireSome(command, fields.keySet(), "field");
    fields.forEach((field, value) -> command.value(c.keys(), field).value(c.values(), value));
    return command;
  }

  static <T> Command<T> options(Command<T> command, CommandOptions options) {
    List<String> words = Hidden.ARGUMENTS.of(options);
    for (int i = 0; i < words.size(); i++) {
      command.arg(words.get(i));
    }
    return command;
  }

  /** Adds a timeout in seconds, and marks the command as blocking. */
  static Command<Reply> block(Command<Reply> command, Duration timeout) {
    long millis = Times.blockMillis(timeout);
    if (millis % 1000 == 0) {
      return command.arg(millis / 1000).blocking(millis);
    }
    // Redis 6.2 truncates a binary fraction, which can turn 0.001 into 0: so add a tenth of a ms.
    return command.arg(BigDecimal.valueOf(millis * 10 + 1, 4).toPlainString()).blocking(millis);
  }

  static void requireSome(Command<?> command, Collection<?> items, String noun) {
    if (items.isEmpty()) {
      throw new IllegalArgumentException(command.name() + " needs at least one " + noun + ".");
    }
  }
}
