package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.keys;
import static dev.holdfast.internal.catalog.Arguments.values;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.OK;

import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import java.util.Collection;

/** Commands on HyperLogLogs, which estimate how many distinct values they have seen. */
@Catalog
public final class HyperLogLogCommands {

  private HyperLogLogCommands() {}

  /** Adds {@code values} to a HyperLogLog, and returns whether its estimate may have changed. */
  public static <K, V> Command<Boolean> pfadd(
      Codecs<K, V> c, K key, Collection<? extends V> values) {
    return values(c.write("PFADD", key), c, values).returning(BOOLEAN);
  }

  /** Estimates how many distinct values the HyperLogLogs have seen between them. */
  public static <K, V> Command<Long> pfcount(Codecs<K, V> c, Collection<? extends K> keys) {
    return keys(Command.read("PFCOUNT"), c, keys).returning(LONG);
  }

  /** Adds to {@code destination} all that the other HyperLogLogs have seen. */
  public static <K, V> Command<Void> pfmerge(
      Codecs<K, V> c, K destination, Collection<? extends K> keys) {
    return keys(c.write("PFMERGE", destination), c, keys).returning(OK);
  }
}
