package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.resp.RespWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Several commands as one call, with one outcome. Its reply is an array of theirs, or a null if a
 * {@code WATCH} did not hold.
 */
final class Transaction extends Call<Reply> {
  private final List<Command<?>> commands;
  private final Multi.Ending ending;
  private final int size;
  private @Nullable Multi multi;

  /** Null while a command is unlearned. Kept, because a connection asks once for each reply. */
  private @Nullable Boolean write;

  /** Whether the server has checked its commands. */
  boolean rehearsed;

  Transaction(
      Dispatcher dispatcher, List<Command<?>> commands, CallOptions options, Multi.Ending ending) {
    super(dispatcher, Command.read("EXEC"), options);
    this.commands = commands;
    this.ending = ending;
    this.size = (int) Math.min(Integer.MAX_VALUE, commands.stream().mapToLong(Command::size).sum());
    for (Command<?> each : commands) {
      if (each.failure() != null) {
        command.refused(requireNonNull(each.failure()));
      }
    }
  }

  @Override
  List<Command<?>> commands() {
    return commands;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public boolean isWrite() {
    Boolean known = write;
    if (known != null) {
      return known;
    }
    boolean learned = !isUnlearned();
    boolean writes = ending == Multi.Ending.EXEC && commands.stream().anyMatch(Command::isWrite);
    write = learned ? writes : null;
    return writes;
  }

  @Override
  boolean isUnlearned() {
    return commands.stream().anyMatch(Command::isUnlearned);
  }

  @Override
  int writeCommands(Conduit via, RespWriter out) {
    multi = new Multi(commands.size(), ending);
    return multi.writeAround(out, () -> commands.forEach(each -> via.write(each, out, false)));
  }

  @Override
  @Nullable Reply collect(Reply reply) {
    return requireNonNull(multi).collect(reply);
  }

  /** Without its {@code WATCH} it must not commit, just as if a key had changed. */
  @Override
  void leaseLost() {
    succeed(new Reply.Null());
  }
}
