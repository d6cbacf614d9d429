package dev.holdfast.internal.connection;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.resp.MalformedReply;
import dev.holdfast.internal.resp.RespParser;
import dev.holdfast.internal.resp.RespWriter;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One multiplexed connection, from before it is dialled until it closes. It never reconnects and
 * never resends. Owned by the loop.
 *
 * <p>Requests wait in the backlog, where they can still be called unsent, until the socket has
 * room. Replies are matched to requests by order alone, so a request that was written keeps its
 * place until its reply comes, whatever has become of its caller.
 */
public final class Connection {
  /** Bounds how many commands a cut can leave in doubt. */
  private static final int WINDOW = 16_384;

  private static final int SHORT_BACKLOG = 32;
  private static final int FIRST_SWEEP = 256;

  private static final Fault RETIRED = Fault.of(Kind.REROUTE, "the connection was retired");

  private final Dialer dialer;
  private final Loop loop;
  private final Target target;
  private final ArrayDeque<Request> backlog = new ArrayDeque<>();
  private final InFlight inFlight = new InFlight();
  private final List<Consumer<Fault>> closeListeners = new ArrayList<>();
  private final Liveness liveness;
  private final Runnable flush = this::flush;

  private @Nullable Wire wire;
  private @Nullable Greeting greeting;
  private @Nullable Fault end;
  private @Nullable Consumer<List<Reply>> subscriber;
  private @Nullable Object attachment;
  private boolean flushDue;
  private boolean retiring;
  private int retained;
  private int sweepAt = FIRST_SWEEP;

  Connection(Dialer dialer, Target target) {
    this(dialer, target, dialer);
  }

  Connection(Dialer dialer, Target target, Dialer forProbes) {
    this.dialer = dialer;
    this.loop = dialer.loop();
    this.target = target;
    this.liveness = new Liveness(this, inFlight, dialer.endpoint().socket(), forProbes, target);
  }

  /** Starts to connect. */
  public void open() {
    open(hello -> null);
  }

  /** Starts to connect. Before any request is written, {@code vet} may refuse the server. */
  public void open(Function<Greeting, @Nullable Fault> vet) {
    if (end == null) {
      wire = new Wire(this, dialer, target, vet);
      wire.open();
    }
  }

  /** Queues a request. All that are queued in one turn of the loop go out in one write. */
  public void send(Request request) {
    if (end != null) {
      request.unsent(end);
      return;
    }
    if (backlog.size() >= sweepAt) {
      // A connection that is stalled, or waits to open, must not keep what callers have given up.
      sweep();
    }
    backlog.add(request);
    scheduleFlush();
  }

  /** Like {@link #send}, but ahead of a backlog that is too long to go out at once. */
  public void sendSoon(Request request) {
    if (end == null && backlog.size() > SHORT_BACKLOG) {
      backlog.addFirst(request);
      scheduleFlush();
    } else {
      send(request);
    }
  }

  /** Runs {@code task} once every request that is now queued or in flight has had its ending. */
  public void afterPending(Runnable task) {
    send(inFlight.barrier(task));
  }

  /**
   * Hands published messages to {@code messages}. From now on, each subscribe command must name one
   * channel, and has its confirmation for a reply.
   */
  public void subscribe(Consumer<List<Reply>> messages) {
    subscriber = messages;
  }

  /** Tells {@code listener} of the close, after the requests have been told. */
  public void onClose(Consumer<Fault> listener) {
    if (end == null) {
      closeListeners.add(listener);
    } else {
      listener.accept(end);
    }
  }

  /** Closes as soon as no request is left. */
  public void retire() {
    retiring = true;
    closeIfSpent();
  }

  /** Keeps a retiring connection open until {@link #release}, for requests that are to come. */
  public void retain() {
    retained++;
  }

  public void release() {
    retained--;
    closeIfSpent();
  }

  /** Makes the server drop this client, and with it a blocked command, yet reads what it sent. */
  public void hangUp() {
    if (wire != null && isReady()) {
      wire.link().shutdownOutput();
    }
  }

  /** Closes now, because the client has no more use for it. */
  public void close() {
    close(RETIRED);
  }

  /** Closes now, and gives every request its ending. */
  public void close(Fault fault) {
    if (end != null) {
      return;
    }
    end = fault;
    liveness.stop();
    if (wire != null) {
      wire.close();
    }
    if (greeting != null) {
      dialer.events().disconnected(address(), fault.isWanted() ? null : fault.toException());
    } else if (!fault.isWanted()) {
      dialer.events().connectFailed(address(), fault.toException());
    }
    inFlight.lose(fault);
    recall(fault);
    closeListeners.forEach(listener -> listener.accept(fault));
    closeListeners.clear();
  }

  public Address address() {
    return target.address();
  }

  public Greeting greeting() {
    return greeting == null ? Greeting.UNKNOWN : greeting;
  }

  public boolean isReady() {
    return greeting != null && end == null;
  }

  public boolean isClosed() {
    return end != null;
  }

  public boolean wasReady() {
    return greeting != null;
  }

  /** Returns whether it takes new work: it is neither closed nor retiring. */
  public boolean isUsable() {
    return end == null && !retiring;
  }

  public boolean isIdle() {
    return inFlight.isEmpty() && backlog.isEmpty();
  }

  /** Returns whether closing now would only make requests be sent again. */
  public boolean isExpendable() {
    return retained == 0 && inFlight.allMatch(Request::isRepeatable);
  }

  /** Tells {@code listener} now and then while the server owes a reply and says nothing. */
  public void onSilence(Runnable listener) {
    liveness.onSilence(listener);
  }

  /** Returns what the layer above keeps for this connection. */
  public @Nullable Object attachment() {
    return attachment;
  }

  public void attach(Object state) {
    attachment = state;
  }

  /** Gives back the requests that have not been written. */
  void recall(Fault fault) {
    for (int left = backlog.size(); left > 0 && !backlog.isEmpty(); left--) {
      backlog.remove().unsent(fault);
    }
  }

  /** For a lane's borrower, who reads in the loop's place. */
  RespParser parser() {
    return requireNonNull(wire).parser;
  }

  /** Takes on requests that a lane's borrower has written, and the replies that it has read. */
  void adopt(List<? extends Request> written, List<Reply> replies) {
    Fault closed = end;
    if (closed != null) {
      written.forEach(request -> request.lost(closed));
      return;
    }
    written.forEach(request -> inFlight.expect(request, 1));
    for (int i = 0; i < replies.size() && end == null; i++) {
      inFlight.answer(replies.get(i));
    }
  }

  void unreadable(Throwable cause) {
    String why = cause instanceof MalformedReply ? cause.getMessage() : cause.toString();
    Fault fault = Fault.of(Kind.PROTOCOL, "cannot read " + address() + ": " + why, cause);
    close(greeting == null ? fault.forGood() : fault);
  }

  long unsentBytes() {
    return wire != null && wasReady() ? wire.link().unsent() : 0;
  }

  /** Drops the requests whose callers have gone, which a stalled socket would pile up. */
  void sweep() {
    backlog.removeIf(Request::isAbandoned);
    sweepAt = Math.max(FIRST_SWEEP, 2 * backlog.size());
  }

  /** Writes ahead of the backlog, which waits for the handshake. */
  void sendAtOnce(Request request) {
    RespWriter out = requireNonNull(wire).out;
    inFlight.write(request, out);
    out.flush();
  }

  void ready(Greeting hello) {
    greeting = hello;
    liveness.start();
    dialer.events().connected(address());
  }

  void received(ByteBuffer bytes) {
    liveness.heard();
    RespParser parser = parser();
    try {
      while (end == null && bytes.hasRemaining()) {
        Request oldest = inFlight.oldest();
        Reply reply = parser.next(bytes, oldest != null && oldest.prefersText());
        if (reply != null) {
          deliver(reply);
        }
      }
    } catch (Throwable e) {
      unreadable(e);
    }
    scheduleFlush();
    closeIfSpent();
  }

  void scheduleFlush() {
    if (!flushDue && greeting != null && !backlog.isEmpty()) {
      flushDue = true;
      loop.execute(flush);
    }
  }

  private void flush() {
    Wire open = requireNonNull(wire);
    try {
      while (end == null && inFlight.weight() < WINDOW && open.link().isWritable()) {
        Request request = backlog.poll();
        if (request == null) {
          break;
        }
        inFlight.write(request, open.out);
      }
      if (end == null) {
        open.out.flush();
      }
    } catch (Throwable e) {
      close(Fault.of(Kind.CONNECTION, "writing to " + address() + " failed (" + e + ")", e));
    } finally {
      flushDue = false;
    }
    closeIfSpent();
  }

  private void closeIfSpent() {
    if (retiring && retained == 0 && isIdle()) {
      close();
    }
  }

  private void deliver(Reply reply) {
    if (subscriber != null && greeting != null && PubSub.isMessage(reply, greeting.resp3())) {
      subscriber.accept(reply.asList());
      return;
    }
    if (subscriber == null && reply instanceof Reply.Push) {
      return;
    }
    if (!inFlight.isEmpty()) {
      inFlight.answer(reply);
    } else if (reply instanceof Reply.Failure error) {
      // A server's or a proxy's last words before it hangs up.
      close(Fault.of(Kind.CONNECTION, Fault.server(address(), error).detail()));
    } else {
      close(Fault.of(Kind.PROTOCOL, address() + " sent a reply that nobody asked for"));
    }
  }
}
