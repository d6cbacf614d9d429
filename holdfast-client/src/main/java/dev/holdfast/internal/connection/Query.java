package dev.holdfast.internal.connection;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.resp.RespWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The client's own questions to a server. An error reply is an answer like any other. */
public final class Query implements Request {
  private final List<? extends Command<?>> commands;
  private final List<Reply> replies = new ArrayList<>();
  private final Consumer<List<Reply>> answered;
  private final Consumer<Fault> failed;

  public Query(
      List<? extends Command<?>> commands, Consumer<List<Reply>> answered, Consumer<Fault> failed) {
    this.commands = commands;
    this.answered = answered;
    this.failed = failed;
  }

  /** Returns a query for an asker that hears of faults from the connection itself. */
  public static Query of(Command<?> command, Consumer<Reply> answered) {
    return new Query(List.of(command), replies -> answered.accept(replies.get(0)), fault -> {});
  }

  @Override
  public int writeTo(RespWriter out) {
    commands.forEach(out::command);
    return commands.size();
  }

  @Override
  public void replied(Reply reply) {
    replies.add(reply);
    if (replies.size() == commands.size()) {
      answered.accept(replies);
    }
  }

  @Override
  public void unsent(Fault fault) {
    failed.accept(fault);
  }

  @Override
  public void lost(Fault fault) {
    failed.accept(fault);
  }
}
