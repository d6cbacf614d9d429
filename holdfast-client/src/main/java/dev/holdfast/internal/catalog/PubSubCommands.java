package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.each;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.mapOf;

import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Commands that publish, or ask about channels. */
@Catalog
public final class PubSubCommands {

  private PubSubCommands() {}

  /**
   * Sends {@code message} to the subscribers of {@code channel}, and returns how many on that node
   * got it.
   */
  public static <K, V> Command<Long> publish(Codecs<K, V> c, K channel, V message) {
    return Command.write("PUBLISH")
        .value(c.keys(), channel)
        .value(c.values(), message)
        .returning(LONG);
  }

  /**
   * Sends {@code message} to the subscribers of a shard channel, and returns how many on that node
   * got it. Needs Redis 7.0.
   */
  public static <K, V> Command<Long> spublish(Codecs<K, V> c, K channel, V message) {
    return c.write("SPUBLISH", channel).value(c.values(), message).returning(LONG);
  }

  /**
   * Returns the channels that match a glob {@code pattern} and have a subscriber on the node that
   * answers.
   */
  public static <K, V> Command<List<K>> pubsubChannels(Codecs<K, V> c, String pattern) {
    return Command.read("PUBSUB").arg("CHANNELS").arg(pattern).returning(c.keyList);
  }

  /**
   * Returns how many subscribers each channel has on the node that answers, not counting patterns.
   */
  public static <K, V> Command<Map<K, Long>> pubsubNumsub(
      Codecs<K, V> c, Collection<? extends K> channels) {
    return each(Command.read("PUBSUB").arg("NUMSUB"), c.keys(), channels, "channel")
        .returning(mapOf(c.key, LONG));
  }

  /** Returns how many patterns are subscribed to on the node that answers. */
  public static Command<Long> pubsubNumpat() {
    return Command.read("PUBSUB").arg("NUMPAT").returning(LONG);
  }
}
