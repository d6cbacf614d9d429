package dev.holdfast.internal.catalog;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Decoder;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A reply that is a map of named fields, some of which only newer servers send. */
final class Fields {
  private final Map<String, Reply> fields;

  Fields(Reply reply) {
    fields = reply.asMap();
  }

  <T extends @Nullable Object> T get(String name, Decoder<T> decoder) {
    return decoder.decode(fields.getOrDefault(name, new Reply.Null()));
  }
}
