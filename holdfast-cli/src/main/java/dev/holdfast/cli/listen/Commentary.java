package dev.holdfast.cli.listen;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import dev.holdfast.HoldfastException;
import dev.holdfast.cli.Main;
import dev.holdfast.cli.Terminal;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Says on standard error what goes wrong while listening: once for an outage, not for each try. */
final class Commentary implements EventListener {
  private final Terminal terminal;
  private final Set<Address> away = ConcurrentHashMap.newKeySet();
  private volatile boolean begun;

  Commentary(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Until now a failure to connect may be final, and is then reported by whoever catches it. */
  void begin() {
    begun = true;
  }

  @Override
  public void connectFailed(Address node, HoldfastException cause) {
    if (begun && away.add(node)) {
      terminal.note("Still trying: " + Main.describe(cause) + ".");
    }
  }

  @Override
  public void connected(Address node) {
    if (away.remove(node)) {
      terminal.note("Connected to " + node + ".");
    }
  }

  @Override
  public void primaryChanged(Address from, Address to) {
    terminal.note("The primary is now " + to + ", in place of " + from + ".");
  }

  @Override
  public void messageFailed(String list, int attempt, Duration took, Throwable cause) {
    terminal.note("Attempt " + attempt + " at a message failed: " + Main.describe(cause) + ".");
  }

  @Override
  public void messageDeadLettered(String list) {
    terminal.note("A message is now a dead letter. See --dead and --requeue.");
  }

  @Override
  public void messagesTakenOver(String list, int count) {
    terminal.note("Messages taken over from a listener that has gone: " + count + ".");
  }

  @Override
  public void leaseLost(String list) {
    terminal.note("The lease ran out, so the running messages may come twice.");
  }
}
