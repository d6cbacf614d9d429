package dev.holdfast.internal.dispatch;

import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.connection.Fault;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The checks that a transaction must pass before it is sent. Owned by the loop. */
final class Rehearsals {
  private boolean multiWorks;
  private @Nullable Prerequisite multiCheck;

  /** Returns the check that the call must wait for, or null. */
  @Nullable Prerequisite awaitedBy(Call<?> call) {
    if (!(call instanceof Transaction transaction) || transaction.rehearsed) {
      return null;
    }
    // Where MULTI is forbidden, the commands sent behind it would run one by one.
    if (!multiWorks) {
      if (multiCheck == null || multiCheck.isOver()) {
        multiCheck = rehearse(call, List.of(), Multi.Ending.BOTH, () -> multiWorks = true);
      }
      return multiCheck;
    }
    // A script would find a bad command only after those before it had run.
    return call.guard == null
        ? null
        : rehearse(call, call.commands(), Multi.Ending.DISCARD, () -> transaction.rehearsed = true);
  }

  private static Prerequisite rehearse(
      Call<?> call, List<Command<?>> commands, Multi.Ending ending, Runnable passed) {
    Transaction errand =
        new Transaction(call.dispatcher, commands, call.options.forErrand(), ending);
    errand.rehearsed = true;
    return new Prerequisite(
        "the server to check the transaction",
        call,
        errand,
        reply -> passed.run(),
        fault -> commands.isEmpty() ? withRule(fault) : fault);
  }

  private static Fault withRule(Fault fault) {
    return fault.code().equals("NOPERM")
        ? fault.withDetail(fault.detail() + ". Add +multi +exec +discard to the user's ACL")
        : fault;
  }
}
