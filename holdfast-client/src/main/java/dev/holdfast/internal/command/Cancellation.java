package dev.holdfast.internal.command;

import dev.holdfast.Outcome;
import java.util.concurrent.CancellationException;

/** How a cancelled call ends: as futures must, yet with its outcome. */
public final class Cancellation extends CancellationException {
  private final Outcome outcome;

  public Cancellation(String message, Outcome outcome) {
    super(message);
    this.outcome = outcome;
  }

  public Outcome outcome() {
    return outcome;
  }
}
