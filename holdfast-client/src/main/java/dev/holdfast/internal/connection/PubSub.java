package dev.holdfast.internal.connection;

import dev.holdfast.Reply;
import java.util.List;
import java.util.Set;

/** Tells a subscribed connection's messages from its replies. */
final class PubSub {
  /** The client never unsubscribes but by closing, so an unsubscribe is the server's own news. */
  private static final Set<String> REPLIES =
      Set.of("subscribe", "psubscribe", "ssubscribe", "pong");

  private PubSub() {}

  static boolean isMessage(Reply reply, boolean resp3) {
    if (!(resp3 ? reply instanceof Reply.Push : reply instanceof Reply.Array)) {
      return false;
    }
    List<Reply> parts = reply.asList();
    return parts.isEmpty() || !REPLIES.contains(parts.get(0).asString());
  }
}
