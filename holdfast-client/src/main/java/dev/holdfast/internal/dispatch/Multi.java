package dev.holdfast.internal.dispatch;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.resp.RespWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One {@code MULTI} block on the wire: it frames the commands, and makes one reply of theirs. */
final class Multi {
  /** The code for a refused {@code MULTI} whose commands then ran one by one. */
  static final String BROKEN = "NOMULTI";

  /** How the block ends. */
  enum Ending {
    EXEC(List.of("EXEC")),
    /** The server checks the commands, and runs none. */
    DISCARD(List.of("DISCARD")),
    /** If the user may not discard, the {@code EXEC} still leaves the connection clean. */
    BOTH(List.of("DISCARD", "EXEC"));

    @SuppressWarnings("ImmutableEnumChecker") // The lists are unmodifiable.
    private final List<String> commands;

    Ending(List<String> commands) {
      this.commands = commands;
    }
  }

  private final int commands;
  private final Ending ending;
  private int seen;
  private Reply.@Nullable Failure firstError;
  private boolean broken;
  private @Nullable Reply result;

  Multi(int commands, Ending ending) {
    this.commands = commands;
    this.ending = ending;
  }

  /** Returns how many replies to expect. */
  int writeAround(RespWriter out, Runnable writeCommands) {
    out.command(Command.read("MULTI"));
    writeCommands.run();
    ending.commands.forEach(name -> out.command(Command.read(name)));
    return replies();
  }

  /** Returns the block's reply once {@code reply} has completed it, and until then null. */
  @Nullable Reply collect(Reply reply) {
    int index = seen++;
    if (index == commands + 1) {
      result = reply;
    } else if (index <= commands && reply instanceof Reply.Failure error) {
      firstError = firstError == null ? error : firstError;
    } else if (index > 0 && index <= commands && !reply.equals(new Reply.Status("QUEUED"))) {
      broken = true;
    }
    if (seen < replies()) {
      return null;
    }
    if (firstError == null) {
      return result instanceof Reply.Failure error ? reason(error) : result;
    }
    return broken
        ? new Reply.Failure(BROKEN + " the commands ran singly, after " + firstError.message())
        : firstError;
  }

  private int replies() {
    return 1 + commands + ending.commands.size();
  }

  /** An {@code EXEC} that is itself refused quotes why, and that decides whether to retry. */
  private static Reply reason(Reply.Failure error) {
    String prefix = "EXECABORT Transaction discarded because of: ";
    return error.message().startsWith(prefix)
        ? new Reply.Failure(error.message().substring(prefix.length()).replaceFirst("^-", ""))
        : error;
  }
}
