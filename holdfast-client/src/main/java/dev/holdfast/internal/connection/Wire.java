package dev.holdfast.internal.connection;

import static java.util.Objects.requireNonNull;

import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.io.Link;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.resp.RespParser;
import dev.holdfast.internal.resp.RespWriter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A connection's socket: it dials, shakes hands, and says why if either fails. Owned by the loop.
 */
final class Wire implements Link.Handler {
  final RespParser parser;
  final RespWriter out = new RespWriter((bytes, at, length) -> link().write(bytes, at, length));

  private final Connection connection;
  private final Dialer dialer;
  private final Target target;
  private final Function<Greeting, @Nullable Fault> vet;
  private Opening opening;
  private Loop.Timer connectTimer = Loop.Timer.NONE;
  private @Nullable Link link;
  private boolean opened;

  Wire(
      Connection connection,
      Dialer dialer,
      Target target,
      Function<Greeting, @Nullable Fault> vet) {
    this.connection = connection;
    this.dialer = dialer;
    this.target = target;
    this.vet = vet;
    this.parser = new RespParser(dialer.endpoint().limits());
    this.opening = new Opening(target.address(), null);
  }

  void open() {
    Duration timeout = dialer.endpoint().socket().connectTimeout();
    if (!timeout.isZero()) {
      String why = "no answer in " + timeout.toMillis() + " ms";
      connectTimer = dialer.loop().schedule(timeout.toNanos(), () -> notConnected(why, null));
    }
    Opening.ask(dialer, target, this::dial, connection::close);
  }

  /** Only once it has been dialled. */
  Link link() {
    return requireNonNull(link);
  }

  void close() {
    connectTimer.cancel();
    if (link != null) {
      link.close();
    }
  }

  @Override
  public void opened() {
    opened = true;
    if (!connection.isClosed()) {
      new Handshake(
              dialer.endpoint(),
              target,
              opening.credentials(),
              connection::sendAtOnce,
              this::greeted,
              connection::close)
          .start();
    }
  }

  @Override
  public void received(ByteBuffer bytes) {
    connection.received(bytes);
  }

  @Override
  public void writable() {
    connection.scheduleFlush();
  }

  @Override
  public void closed(Throwable cause) {
    String why = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    if (connection.wasReady()) {
      String lost = "the connection to " + target.address() + " closed (" + why + ")";
      connection.close(Fault.of(Kind.CONNECTION, lost, cause));
    } else {
      notConnected(why, cause);
    }
  }

  private void dial(Opening answer) {
    if (!connection.isClosed()) {
      opening = answer;
      link = dialer.network().connect(answer.address(), this);
    }
  }

  private void greeted(Greeting hello) {
    Fault refusal = vet.apply(hello);
    if (refusal != null) {
      connection.close(refusal);
    } else if (!connection.isClosed()) {
      connectTimer.cancel();
      connection.ready(hello);
    }
  }

  private void notConnected(String why, @Nullable Throwable cause) {
    connection.close(opening.failure(target, why + tlsHint(cause == null), cause));
  }

  /** Neither side names a mismatch: a TLS server hangs up, and a plain one waits for more. */
  private String tlsHint(boolean timedOut) {
    if (link == null) {
      return "";
    }
    if (dialer.endpoint().tls() == null) {
      return opened && !timedOut ? "; if it speaks TLS, use rediss://" : "";
    }
    return !opened && timedOut ? "; if it does not speak TLS, use redis://" : "";
  }
}
