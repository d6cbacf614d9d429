package dev.holdfast.internal.topology.sentinel;

import dev.holdfast.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An event that a sentinel published about the service.
 *
 * @param primary the primary that it is about
 * @param successor the new primary, if it is {@code PROMOTED}
 */
record Notice(Kind kind, Address primary, @Nullable Address successor) {

  /** What an event means to the client. */
  enum Kind {
    TRYING,
    /** A leader carries the attempt on. */
    LEADING,
    PROMOTED,
    ABORTED,
    /** Something else has changed, which a poll will show. */
    CHANGE
  }

  /** Returns null for an event about another service, or about none. */
  static @Nullable Notice parse(String channel, String payload, String service) {
    List<String> words = List.of(payload.split(" "));
    try {
      if (channel.equals("+switch-master")) {
        // <service> <old ip> <old port> <new ip> <new port>
        return words.get(0).equals(service)
            ? new Notice(Kind.PROMOTED, address(words, 1), address(words, 3))
            : null;
      }
      // <type> <name> <ip> <port>, and for all but a primary: @ <service> <ip> <port>
      int at = words.get(0).equals("master") ? 1 : 5;
      if (words.size() < at + 3 || !words.get(at).equals(service)) {
        return null;
      }
      Kind kind = kind(channel);
      return new Notice(
          kind, address(words, at + 1), kind == Kind.PROMOTED ? address(words, 2) : null);
    } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
      return null;
    }
  }

  private static Kind kind(String channel) {
    return switch (channel) {
      case "+try-failover" -> Kind.TRYING;
      case "+elected-leader", "+selected-slave", "+failover-state-wait-promotion" -> Kind.LEADING;
      case "+promoted-slave" -> Kind.PROMOTED;
      default -> channel.startsWith("-failover-abort") ? Kind.ABORTED : Kind.CHANGE;
    };
  }

  private static Address address(List<String> words, int at) {
    return Address.of(words.get(at), Integer.parseInt(words.get(at + 1)));
  }
}
