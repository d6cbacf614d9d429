package dev.holdfast.internal.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.topology.Topology;
import java.util.random.RandomGenerator;

/**
 * A write that leaves nothing behind, and makes {@code WAIT} cover a pop that had blocked.
 *
 * <p>{@code WAIT} waits for its connection's replication offset, which such a pop does not move. On
 * Valkey and from Redis 7.2 on, only a command that is replicated moves it.
 */
final class OffsetMark {
  /** The first removal is allowed when memory is full, and then lets the rest pass. */
  private static final String SCRIPT =
      "redis.call('DEL', KEYS[1]) redis.call('ZADD', KEYS[1], 0, '')"
          + " return redis.call('DEL', KEYS[1])";

  /** Odd, so that it reaches every slot; and large, so that no range's first slot is favoured. */
  private static final int STRIDE = 6_151;

  private OffsetMark() {}

  /** Returns one for the node of {@code conduit}; in a cluster, in one of its slots at random. */
  static Command<?> of(Conduit conduit) {
    Dispatcher dispatcher = conduit.dispatcher;
    String key = dispatcher.settings.ledgerPrefix() + "mark";
    if (dispatcher.topology.isSharded()) {
      key += ":{" + Slots.tag(ownSlot(conduit)) + "}";
    }
    return Command.write("EVAL").arg(SCRIPT).arg(1).key(key.getBytes(UTF_8));
  }

  /** Returns the ACL rules that it needs. */
  static String rules(Conduit conduit) {
    return "+eval +del +zadd ~" + conduit.dispatcher.settings.ledgerPrefix() + "*";
  }

  /** Not the pop's own slot, which takes no new key while it migrates. */
  private static int ownSlot(Conduit conduit) {
    Topology topology = conduit.dispatcher.topology;
    RandomGenerator random = conduit.dispatcher.loop.random();
    int slot = random.nextInt(Slots.COUNT);
    for (int tries = 0; tries < Slots.COUNT && topology.shard(slot) != conduit.shard; tries++) {
      slot = (slot + STRIDE) % Slots.COUNT;
    }
    return slot;
  }
}
