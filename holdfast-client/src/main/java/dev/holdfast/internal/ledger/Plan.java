package dev.holdfast.internal.ledger;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import java.util.ArrayList;
import java.util.List;

/** The steps that run one call's commands under the guard, and the way back to their replies. */
public final class Plan {
  private static final Reply FENCED = new Reply.Failure("FENCED by the ledger");

  private final List<Command<?>> commands;
  private final List<List<Step>> parts;
  private final List<Step> steps;

  /** Throws the refusal of a command that cannot be guarded. */
  public Plan(List<Command<?>> commands) {
    this.commands = commands;
    if (commands.size() == 1) {
      steps = Guardable.steps(commands.get(0));
      parts = List.of(steps);
    } else {
      parts = commands.stream().map(Guardable::steps).toList();
      steps = parts.stream().flatMap(List::stream).toList();
    }
  }

  public List<Step> steps() {
    return steps;
  }

  /** Returns steps that fetch this plan's record if it ran, and else make sure it never will. */
  public List<Step> fence() {
    return steps.stream().map(step -> new Step(Step.Kind.VOID, step.command())).toList();
  }

  /** Returns whether these are the replies of a {@link #fence} that found nothing. */
  public static boolean isVoid(List<Reply> replies) {
    return replies.get(0).equals(FENCED);
  }

  /** Turns the steps' replies into the replies that the plain commands would have had. */
  public List<Reply> assemble(List<Reply> replies, boolean resp3) {
    List<Reply> results = new ArrayList<>(commands.size());
    int at = 0;
    for (int i = 0; i < commands.size(); i++) {
      int count = parts.get(i).size();
      Command<?> command = commands.get(i);
      Reply merged = Pieces.merge(command, replies.subList(at, at + count));
      results.add(PlainReplies.of(command, merged, resp3));
      at += count;
    }
    return results;
  }
}
