package dev.holdfast.cli.doctor;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Decoders;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A cluster as one of its nodes sees it.
 *
 * @param gap why nodes may be missing
 */
record ClusterMap(List<Node> nodes, @Nullable String gap) {
  private static final int FIRST_SLOT_FIELD = 8;

  /** A node. {@code follows} is its primary's id, or {@code -}. */
  record Node(String id, Address address, List<String> flags, String follows, int slots) {}

  /** Only NODES has the nodes that failed, and only SLOTS the addresses that a client dials. */
  static ClusterMap parse(Address source, Reply nodes, Reply slots) {
    Map<String, Node> serving = slots instanceof Reply.Failure ? Map.of() : serving(source, slots);
    if (nodes instanceof Reply.Failure error) {
      return new ClusterMap(List.copyOf(serving.values()), Fields.refusal("CLUSTER NODES", error));
    }
    return new ClusterMap(
        Decoders.text(nodes)
            .lines()
            .map(line -> List.of(line.split(" ", -1)))
            .filter(fields -> fields.size() >= FIRST_SLOT_FIELD)
            .filter(fields -> !fields.get(2).matches(".*(noaddr|handshake).*"))
            .map(fields -> node(source, fields, serving))
            .toList(),
        null);
  }

  private static Node node(Address source, List<String> fields, Map<String, Node> serving) {
    String id = fields.get(0);
    String hostAndPort = fields.get(1).replaceFirst("@.*", "");
    int colon = hostAndPort.lastIndexOf(':');
    Node known = serving.get(id);
    Address address =
        known != null
            ? known.address()
            : address(
                source,
                hostAndPort.substring(0, colon),
                Integer.parseInt(hostAndPort.substring(colon + 1)));
    int slots =
        fields.stream()
            .skip(FIRST_SLOT_FIELD)
            .filter(range -> range.matches("\\d+(-\\d+)?"))
            .map(range -> range.split("-", -1))
            .mapToInt(
                ends -> Integer.parseInt(ends[ends.length - 1]) - Integer.parseInt(ends[0]) + 1)
            .sum();
    return new Node(id, address, List.of(fields.get(2).split(",", -1)), fields.get(3), slots);
  }

  private static Map<String, Node> serving(Address source, Reply ranges) {
    Map<String, Node> nodes = new LinkedHashMap<>();
    Map<String, Integer> slots = new HashMap<>();
    for (Reply range : ranges.asList()) {
      List<Reply> fields = range.asList();
      String primary = fields.get(2).asList().get(2).asString();
      slots.merge(
          primary, (int) (fields.get(1).asLong() - fields.get(0).asLong() + 1), Integer::sum);
      for (Reply entry : fields.subList(2, fields.size())) {
        List<Reply> node = entry.asList();
        String host = node.get(0).isNull() ? "" : Decoders.text(node.get(0));
        Address address = address(source, host, (int) node.get(1).asLong());
        String id = node.get(2).asString();
        String follows = id.equals(primary) ? "-" : primary;
        nodes.put(id, new Node(id, address, List.of(), follows, slots.getOrDefault(id, 0)));
      }
    }
    return nodes;
  }

  /** A node that does not know its own host leaves it empty: it is the one that answered. */
  private static Address address(Address source, String host, int port) {
    return Address.of(host.isEmpty() || host.equals("?") ? source.host() : host, port);
  }
}
