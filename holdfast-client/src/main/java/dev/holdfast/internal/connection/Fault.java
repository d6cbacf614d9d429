package dev.holdfast.internal.connection;

import dev.holdfast.Address;
import dev.holdfast.AuthenticationException;
import dev.holdfast.CallInterruptedException;
import dev.holdfast.CallTimeoutException;
import dev.holdfast.ClientClosedException;
import dev.holdfast.ConnectionException;
import dev.holdfast.HoldfastException;
import dev.holdfast.NoPrimaryException;
import dev.holdfast.NodeReplacedException;
import dev.holdfast.Outcome;
import dev.holdfast.OverloadedException;
import dev.holdfast.ProtocolException;
import dev.holdfast.Reply;
import dev.holdfast.ServerErrorException;
import org.jspecify.annotations.Nullable;

/**
 * Something that went wrong, apart from what it means for any one call. One fault can strike many
 * calls, each of which has an outcome of its own.
 *
 * @param detail a clause in lower case, with no full stop
 * @param code the server's error code, or empty
 * @param permanent whether waiting cannot mend it
 */
public record Fault(
    Kind kind, String detail, String code, boolean permanent, @Nullable Throwable cause) {

  /** What went wrong. */
  public enum Kind {
    CONNECTION,
    TIMEOUT,
    INTERRUPT,
    OVERLOAD,
    NO_PRIMARY,
    /** The topology has a better node. For a request that was not sent, this is no failure. */
    REROUTE,
    NODE_REPLACED,
    AUTHENTICATION,
    PROTOCOL,
    SERVER,
    CLOSED
  }

  public static final Fault CLIENT_CLOSED = of(Kind.CLOSED, "the client was closed").forGood();

  public static Fault of(Kind kind, String detail) {
    return new Fault(kind, detail, "", false, null);
  }

  public static Fault of(Kind kind, String detail, Throwable cause) {
    return new Fault(kind, detail, "", false, cause);
  }

  /** Returns the fault of an error reply, less any arguments that the server quotes back. */
  public static Fault server(Address node, Reply.Failure error) {
    String text = error.message();
    int quote = text.indexOf(", with args beginning with");
    text = quote < 0 ? text : text.substring(0, quote);
    text = text.endsWith(".") ? text.substring(0, text.length() - 1) : text;
    return new Fault(Kind.SERVER, node + " answered: " + text, error.code(), false, null);
  }

  /** Returns whether the client itself chose it, so that it says nothing against the server. */
  boolean isWanted() {
    return kind == Kind.REROUTE || kind == Kind.CLOSED;
  }

  public Fault forGood() {
    return new Fault(kind, detail, code, true, cause);
  }

  public Fault withDetail(String newDetail) {
    return new Fault(kind, newDetail, code, permanent, cause);
  }

  /** Returns this as an exception that concerns no call. */
  public HoldfastException toException() {
    return toException(detail, Outcome.NOT_APPLIED);
  }

  public HoldfastException toException(String message, Outcome outcome) {
    return switch (kind) {
      case CONNECTION -> new ConnectionException(message, outcome, cause);
      case TIMEOUT -> new CallTimeoutException(message, outcome, cause);
      case INTERRUPT -> new CallInterruptedException(message, outcome, cause);
      case OVERLOAD -> new OverloadedException(message, outcome, cause);
      case NO_PRIMARY, REROUTE -> new NoPrimaryException(message, outcome, cause);
      case NODE_REPLACED -> new NodeReplacedException(message, outcome, cause);
      case AUTHENTICATION -> new AuthenticationException(message, outcome, cause);
      case PROTOCOL -> new ProtocolException(message, outcome, cause);
      case SERVER -> new ServerErrorException(message, outcome, code);
      case CLOSED -> new ClientClosedException(message, outcome, cause);
    };
  }
}
