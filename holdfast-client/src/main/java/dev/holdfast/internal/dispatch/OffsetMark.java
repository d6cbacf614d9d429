package dev.holdfast.internal.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.resp.RespWriter;

/**
 * A write that leaves nothing behind, and makes {@code WAIT} cover all that the node has run.
 *
 * <p>{@code WAIT} waits for its connection's replication offset. On Valkey and from Redis 7.2 on,
 * only a command of that connection that is replicated moves it, and a pop that had blocked does
 * not.
 */
final class OffsetMark {
  /** The first removal is allowed when memory is full, and then lets the rest pass. */
  private static final String SCRIPT =
      "redis.call('DEL', KEYS[1]) redis.call('ZADD', KEYS[1], 0, '')"
          + " return redis.call('DEL', KEYS[1])";

  /** Odd, so that it reaches every slot; and large, so that no range's first slot is favoured. */
  private static final int STRIDE = 6_151;

  private OffsetMark() {}

  /** The repeat of a write may change nothing, and so rest on an attempt on another connection. */
  static boolean isNeeded(Call<?> call) {
    return call.command.isBlocking() || (call.isInDoubt() && call.guard == null);
  }

  /** Writes one for a call in {@code slot}, and returns how many replies to expect. */
  static int write(Conduit conduit, int slot, RespWriter out) {
    String key = conduit.dispatcher.settings.ledgerPrefix() + "mark";
    boolean importing = false;
    if (conduit.dispatcher.topology.isSharded()) {
      int own = ownSlot(conduit);
      importing = own < 0;
      key += ":{" + Slots.tag(importing ? Math.max(0, slot) : own) + "}";
    }
    if (importing) {
      out.command(Command.read("ASKING"));
    }
    out.command(Command.write("EVAL").arg(SCRIPT).arg(1).key(key.getBytes(UTF_8)));
    return importing ? 2 : 1;
  }

  /** Returns the ACL rules that it needs. */
  static String rules(Conduit conduit) {
    return "+eval +del +zadd ~" + conduit.dispatcher.settings.ledgerPrefix() + "*";
  }

  /** Returns any slot of the node, or -1. The call's own takes no new key while it migrates. */
  private static int ownSlot(Conduit conduit) {
    int start = conduit.dispatcher.loop.random().nextInt(Slots.COUNT);
    for (int i = 0; i < Slots.COUNT; i++) {
      int slot = (start + i * STRIDE) % Slots.COUNT;
      if (conduit.dispatcher.topology.shard(slot) == conduit.shard) {
        return slot;
      }
    }
    return -1;
  }
}
