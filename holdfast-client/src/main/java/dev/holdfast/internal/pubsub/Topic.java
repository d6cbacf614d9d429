package dev.holdfast.internal.pubsub;

import dev.holdfast.Codec;
import dev.holdfast.HoldfastException;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.topology.Topology;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

/** One channel, pattern or shard channel. The name's bytes never change. */
public record Topic(Kind kind, ByteBuffer name) {
  /** The command that subscribes. */
  public enum Kind {
    SUBSCRIBE,
    PSUBSCRIBE,
    SSUBSCRIBE
  }

  /** Encodes {@code names}, and leaves out repeats. */
  public static <T> List<Topic> all(Kind kind, Codec<T> codec, Collection<? extends T> names) {
    if (names.isEmpty()) {
      throw new IllegalArgumentException(kind + " needs at least one channel or pattern.");
    }
    Command<Reply> encoded = Command.read(kind.name());
    names.forEach(name -> encoded.key(codec, name));
    HoldfastException failure = encoded.failure();
    if (failure != null) {
      throw failure;
    }
    return IntStream.range(0, encoded.count())
        .mapToObj(i -> new Topic(kind, ByteBuffer.wrap(encoded.bytes(i).clone())))
        .distinct()
        .toList();
  }

  Command<Reply> command() {
    Command<Reply> command = Command.read(kind.name());
    return kind == Kind.SSUBSCRIBE ? command.key(bytes()) : command.arg(bytes());
  }

  int slot() {
    return kind == Kind.SSUBSCRIBE ? Slots.of(bytes()) : Topology.ANY_SLOT;
  }

  @SuppressWarnings("ByteBufferBackingArray") // It wraps a whole array.
  private byte[] bytes() {
    return name.array();
  }
}
