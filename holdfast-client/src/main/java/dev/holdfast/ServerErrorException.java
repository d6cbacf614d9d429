package dev.holdfast;

/** The server answered with an error. */
public final class ServerErrorException extends HoldfastException {
  private final String code;

  /** Creates one, for example for a test of the code that handles it. */
  public ServerErrorException(String message, Outcome outcome, String code) {
    super(message, outcome, null);
    this.code = code;
  }

  /** Returns the first word of the server's error, such as {@code WRONGTYPE}. */
  public String code() {
    return code;
  }
}
