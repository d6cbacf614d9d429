package dev.holdfast.internal.dispatch;

import dev.holdfast.internal.ledger.Ledger;
import dev.holdfast.internal.ledger.Plan;
import org.jspecify.annotations.Nullable;

/** What an exactly-once call carries from attempt to attempt. Owned by the loop. */
final class Guard {
  final Plan plan;

  /** The ledger that its next attempt uses. */
  @Nullable Ledger ledger;

  /** Null until it is first written. */
  Ledger.@Nullable Ticket ticket;

  /** Whether it needs a script of its own, because one that it shared was refused. */
  boolean alone;

  /** Whether it must only find out if it ran: its {@code WATCH} is gone. */
  boolean fence;

  Guard(Plan plan) {
    this.plan = plan;
  }

  void dropTicket() {
    if (ticket != null) {
      ticket.release();
      ticket = null;
    }
  }
}
