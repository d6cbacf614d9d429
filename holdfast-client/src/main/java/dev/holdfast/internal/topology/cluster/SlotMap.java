package dev.holdfast.internal.topology.cluster;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoders;
import dev.holdfast.internal.command.Slots;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What one node said of the cluster.
 *
 * @param epoch the cluster's epoch as it knows it, or 0 if it would not say
 */
record SlotMap(Address source, long epoch, List<Range> ranges) {
  static final List<Command<?>> QUESTIONS =
      List.of(Command.read("CLUSTER").arg("SLOTS"), Command.read("CLUSTER").arg("INFO"));

  private static final Pattern EPOCH = Pattern.compile("cluster_current_epoch:(\\d+)");

  /** The slots from {@code first} to {@code last}, and the live nodes that have them. */
  record Range(int first, int last, Address primary, List<Address> replicas) {
    Range {
      Objects.checkFromToIndex(first, last + 1, Slots.COUNT);
    }
  }

  static SlotMap parse(Address source, List<Reply> replies) {
    Matcher epoch =
        EPOCH.matcher(replies.get(1) instanceof Reply.Failure ? "" : replies.get(1).asString());
    List<Range> ranges =
        replies.get(0).asList().stream().map(range -> range(source, range.asList())).toList();
    return new SlotMap(source, epoch.find() ? Long.parseLong(epoch.group(1)) : 0, ranges);
  }

  /** A node that does not know its own host leaves it empty: it is the one that answered. */
  static Address address(Address source, String host, int port) {
    return Address.of(host.isEmpty() || host.equals("?") ? source.host() : host, port);
  }

  private static Range range(Address source, List<Reply> fields) {
    List<Address> nodes =
        fields.subList(2, fields.size()).stream()
            .map(Reply::asList)
            .map(
                node ->
                    address(
                        source,
                        node.get(0).isNull() ? "" : Decoders.text(node.get(0)),
                        (int) node.get(1).asLong()))
            .toList();
    return new Range(
        (int) fields.get(0).asLong(),
        (int) fields.get(1).asLong(),
        nodes.get(0),
        nodes.subList(1, nodes.size()));
  }
}
