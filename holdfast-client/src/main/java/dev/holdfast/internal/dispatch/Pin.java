package dev.holdfast.internal.dispatch;

import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Node;
import org.jspecify.annotations.Nullable;

/** Keeps the pages of a scan on the node that gave the first. Owned by the loop. */
final class Pin {
  private @Nullable Node node;
  private int incarnation;

  /** Returns the node for the call, or null after ending it. */
  @Nullable Node node(Node routed, Call<?> call) {
    if (node == null) {
      return routed;
    }
    if (node.end() != null) {
      call.abort(replaced(node));
      return null;
    }
    // A replica that is merely no longer the favourite still knows the cursor. Any other page may
    // yet be redirected to the right node, so it is judged by who answers.
    return call.options.replica() && call.detour().redirects == 0 ? node : routed;
  }

  /** Notes who answered. Returns false after ending the call, if that was another process. */
  boolean confirm(Node answered, Call<?> call) {
    if (node == null) {
      node = answered;
      incarnation = answered.incarnation();
    } else if (node != answered || incarnation != answered.incarnation()) {
      call.abort(replaced(node));
      return false;
    }
    return true;
  }

  static Fault replaced(Node node) {
    return Fault.of(
        Kind.NODE_REPLACED,
        node.address() + " restarted or was replaced in the middle of the scan. Start it again");
  }
}
