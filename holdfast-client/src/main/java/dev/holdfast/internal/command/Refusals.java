package dev.holdfast.internal.command;

import dev.holdfast.Outcome;
import dev.holdfast.RefusedCommandException;

/** Words the client's refusal to send a command. */
public final class Refusals {
  private Refusals() {}

  public static RefusedCommandException of(Command<?> command, String why) {
    String message = command.name() + " was not sent: " + why + ".";
    return new RefusedCommandException(message, Outcome.NOT_APPLIED, null);
  }
}
