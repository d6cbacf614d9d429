package dev.holdfast.testkit;

import java.util.Objects;

/**
 * A request that a {@link FaultProxy} keeps from the server after cutting off its client: an
 * original that can arrive after its own retry. Thread-safe.
 */
public final class HeldRequest extends Trap {
  HeldRequest(String text) {
    super(text, 0);
  }

  /**
   * Waits until the request is held, sends it on the server connection that it was meant for, and
   * waits until the server has dealt with it.
   *
   * @return what the server answered, as RESP text such as {@code ":2\r\n"}
   * @throws IllegalStateException if it was delivered before, or that connection has closed
   */
  public String deliver() {
    await();
    return Objects.requireNonNull(link()).deliverHeld();
  }
}
