package dev.holdfast.cli.doctor;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import dev.holdfast.Reply;
import dev.holdfast.cli.doctor.Facts.Trouble;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Query;
import dev.holdfast.internal.netty.NettyLoop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Single connections, made with the client's own handshake and TLS. Unlike a client, one never
 * reconnects, so a command that follows {@code MULTI} can only be queued. Thread-safe.
 */
final class Wires implements AutoCloseable {
  private final NettyLoop loop = new NettyLoop();
  private final Duration timeout;

  Wires(Duration timeout) {
    this.timeout = timeout;
  }

  Wire open(Endpoint side, Address address) {
    Dialer dialer = new Dialer(loop, loop.network(side), side, new EventListener() {});
    Connection connection = dialer.toSeed(address);
    loop.execute(
        () -> {
          connection.subscribe(message -> {});
          connection.open();
        });
    return new Wire(connection);
  }

  @Override
  public void close() {
    loop.stop();
  }

  /** One connection, for one thread. */
  final class Wire implements AutoCloseable {
    private final Connection connection;

    private Wire(Connection connection) {
      this.connection = connection;
    }

    /** Returns the reply, which may be an error. */
    Reply ask(String... words) throws Silence {
      return ask(List.of(words));
    }

    Reply ask(List<String> words) throws Silence {
      Command<Reply> command = Command.read(words.get(0));
      words.stream().skip(1).forEach(command::arg);
      CompletableFuture<Object> ending = new CompletableFuture<>();
      Query query =
          new Query(List.of(command), replies -> ending.complete(replies.get(0)), ending::complete);
      loop.execute(() -> connection.send(query));
      Fault late = Fault.of(Fault.Kind.TIMEOUT, "no answer in " + timeout.toMillis() + " ms");
      Object result = ending.completeOnTimeout(late, timeout.toNanos(), NANOSECONDS).join();
      if (result instanceof Fault fault) {
        throw new Silence(fault);
      }
      return (Reply) result;
    }

    @Override
    public void close() {
      loop.execute(connection::close);
    }
  }

  /** No reply came, and the connection is of no more use. */
  static final class Silence extends Exception {
    private final transient Trouble trouble;

    private Silence(Fault fault) {
      super(fault.detail());
      trouble = new Trouble(kind(fault), fault.detail());
    }

    Trouble trouble() {
      return trouble;
    }

    private static Trouble.Kind kind(Fault fault) {
      if (fault.detail().contains("maxclients")) {
        return Trouble.Kind.FULL;
      }
      boolean refused =
          fault.kind() == Fault.Kind.AUTHENTICATION || fault.kind() == Fault.Kind.SERVER;
      return refused ? Trouble.Kind.REFUSED : Trouble.Kind.UNREACHABLE;
    }
  }
}
