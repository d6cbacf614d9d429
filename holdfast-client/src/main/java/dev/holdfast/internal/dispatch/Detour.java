package dev.holdfast.internal.dispatch;

import dev.holdfast.Reply;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Shard;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a call carries once it leaves the straight path: waits, retries and redirects. Most calls
 * never need one. Owned by the loop; a thread that ends the call reads it only for the message.
 */
final class Detour {
  int failures;
  int redirects;
  Duration lastBackoff = Duration.ZERO;
  @Nullable Fault lastFault;

  /** Whether an attempt has been made, and is over. */
  boolean tried;

  // Why it is in the waiting room.
  WaitingRoom.@Nullable Line line;
  long notBefore;
  boolean settling;
  @Nullable Prerequisite prerequisite;
  @Nullable String waitingFor;

  /** Whether it cannot be routed yet, because it or an earlier call is still being looked up. */
  boolean unrouted;

  /** Where an {@code ASK} has sent its next attempt. */
  @Nullable Shard ask;

  /** Whether the reply to {@code ASKING} has still to come. */
  boolean asking;

  @Nullable Loan loan;
  Loop.Timer attemptTimer = Loop.Timer.NONE;

  /** The reply of a write that has run, while it waits for replicas. */
  @Nullable Reply unconfirmed;

  Confirmer.@Nullable Count shortfall;
}
