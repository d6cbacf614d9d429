package dev.holdfast.testkit;

/** An error reply to a command that the kit sent. Its message is the server's, word for word. */
public final class ErrorReplyException extends RuntimeException {
  private final String code;

  ErrorReplyException(String reply) {
    super(reply);
    code = reply.split(" ", 2)[0];
  }

  /** The first word of the reply, such as {@code READONLY}. */
  public String code() {
    return code;
  }
}
