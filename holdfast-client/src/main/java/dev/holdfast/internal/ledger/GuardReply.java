package dev.holdfast.internal.ledger;

import dev.holdfast.Reply;
import java.util.List;

/** What the guard script answered. */
public record GuardReply(Status status, List<Reply> replies) {

  /** In the order of the script's numbers for them. */
  public enum Status {
    /** Each step has its reply. */
    DONE,
    /** The last reply is a refusal. That step did not run, nor did any after it. */
    STOPPED,
    /** The ledger is gone. Nothing ran. */
    NO_LEDGER,
    /** A step was below the ledger's floor. Nothing ran. */
    STALE,
    /** The ledger cannot be written, and the one reply says why. Nothing was changed. */
    UNRECORDED
  }

  public static GuardReply parse(Reply reply) {
    List<Reply> parts = reply.asList();
    Status status = Status.values()[(int) parts.get(0).asLong()];
    return new GuardReply(status, parts.size() > 1 ? parts.get(1).asList() : List.of());
  }

  /** Returns the error of a script that is {@code STOPPED} or {@code UNRECORDED}. */
  public Reply.Failure refusal() {
    return PlainReplies.error((Reply.Failure) replies.get(replies.size() - 1));
  }
}
