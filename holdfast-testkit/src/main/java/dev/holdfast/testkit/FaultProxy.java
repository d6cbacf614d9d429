package dev.holdfast.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A TCP proxy in front of a loopback port, which breaks connections on request.
 *
 * <pre>{@code
 * try (FaultProxy proxy = FaultProxy.start(server)) {
 *   // Connect the client to proxy.uri(), then:
 *   proxy.loseNextReply("INCR");
 * }
 * }</pre>
 *
 * <p>A {@link Trap} springs once, on any connection; set several for several requests. Its text is
 * matched exactly against the bytes sent, so it finds nothing under TLS. Commands that a client
 * pipelines with the trapped one share its fate. The other faults last until {@link #heal()}. While
 * the target is down, connections are accepted and reset. Thread-safe.
 */
public final class FaultProxy implements AutoCloseable {
  private final Port port = Port.reserve();
  private final UnaryOperator<String> uriAt;
  private final Set<Link> links = ConcurrentHashMap.newKeySet();
  private final Queue<Trap> traps = new ConcurrentLinkedQueue<>();
  private final AtomicInteger accepted = new AtomicInteger();
  private volatile int targetPort;
  private volatile Duration replyDelay = Duration.ZERO;

  // Guarded by this.
  private @Nullable ServerSocket listener;
  private @Nullable Thread acceptor;
  private boolean silentForNew;
  private boolean closed;

  private FaultProxy(int targetPort, UnaryOperator<String> uriAt) {
    this.targetPort = targetPort;
    this.uriAt = uriAt;
  }

  /** Starts a proxy in front of this server. */
  public static FaultProxy start(RedisServer target) {
    return start(new FaultProxy(target.port(), target::uriAt));
  }

  /** Starts a proxy in front of this port of {@code 127.0.0.1}. */
  public static FaultProxy start(int targetPort) {
    return start(new FaultProxy(checkPort(targetPort), address -> "redis://" + address));
  }

  private static FaultProxy start(FaultProxy proxy) {
    try {
      proxy.heal();
      return proxy;
    } catch (RuntimeException e) {
      proxy.close();
      throw e;
    }
  }

  /** {@code 127.0.0.1}. */
  public String host() {
    return Port.HOST;
  }

  /** The port that clients connect to. */
  public int port() {
    return port.number();
  }

  /** {@code host:port}. */
  public String address() {
    return host() + ":" + port();
  }

  /** The URI of the server that the proxy was started for, with the proxy's address in it. */
  public String uri() {
    return uriAt.apply(address());
  }

  /** Sends new connections to this server. Open ones stay where they are. */
  public void retarget(RedisServer target) {
    retarget(target.port());
  }

  /** Sends new connections to this port. Open ones stay where they are. */
  public void retarget(int targetPort) {
    this.targetPort = checkPort(targetPort);
  }

  /** Lets the next request run on the server, then cuts its connection in place of the reply. */
  public Trap loseNextReply() {
    return loseNextReply("");
  }

  /** Like {@link #loseNextReply()}, for the next request that contains this text. */
  public Trap loseNextReply(String requestText) {
    return cutReplyAfter(0, requestText);
  }

  /** Passes on this many bytes of replies after the next request, then cuts its connection. */
  public Trap cutReplyAfter(long bytes) {
    return cutReplyAfter(bytes, "");
  }

  /** Like {@link #cutReplyAfter(long)}, for the next request that contains this text. */
  public Trap cutReplyAfter(long bytes, String requestText) {
    if (bytes < 0) {
      throw new IllegalArgumentException("bytes must not be negative: " + bytes);
    }
    Trap trap = new Trap(requestText, bytes);
    traps.add(trap);
    return trap;
  }

  /**
   * Keeps the next request that contains this text from the server, and cuts off its client. The
   * server gets it at {@link HeldRequest#deliver()}, or never.
   */
  public HeldRequest holdNextRequest(String requestText) {
    HeldRequest held = new HeldRequest(requestText);
    traps.add(held);
    return held;
  }

  /** Resets every open connection. New ones work. */
  public void resetConnections() {
    links.forEach(Link::reset);
  }

  /** Passes on each reply this long after it came. A shorter delay also frees those that wait. */
  public void delayReplies(Duration delay) {
    if (delay.isNegative()) {
      throw new IllegalArgumentException("The delay must not be negative: " + delay);
    }
    replyDelay = delay;
    links.forEach(Link::delayChanged);
  }

  /**
   * Drops all that the open connections carry, both ways, and tells neither side: a firewall that
   * has forgotten them. New connections work.
   */
  public synchronized void goSilent() {
    links.stream().filter(Link::hasClient).forEach(Link::silence);
  }

  /** Like {@link #goSilent()}, and new connections are accepted but never answered. */
  public synchronized void goFullySilent() {
    silentForNew = true;
    goSilent();
  }

  /** Stops listening, so that new connections are refused. Open ones carry on. */
  public void refuseConnections() {
    Thread stopping;
    synchronized (this) {
      if (listener != null) {
        Sockets.close(listener);
      }
      listener = null;
      stopping = acceptor;
    }
    // The port stays open until the thread has left accept().
    if (stopping != null) {
      Wait.throughInterrupts(stopping::join);
    }
  }

  /**
   * Ends every fault, and removes the traps that no request has met. Connections that were silent
   * have lost bytes, so they are reset.
   */
  public synchronized void heal() {
    if (closed) {
      throw new IllegalStateException(this + " is closed");
    }
    traps.clear();
    silentForNew = false;
    delayReplies(Duration.ZERO);
    links.stream().filter(Link::isSilent).forEach(Link::destroy);
    if (listener == null) {
      // A process that this JVM is just starting holds a copy of the old listener for a moment.
      ServerSocket socket = Wait.forValue(this + " to listen", () -> Optional.of(listen()));
      listener = socket;
      acceptor = Sockets.startThread("proxy-" + port(), () -> accept(socket));
    }
  }

  /** How many clients are connected now. */
  public int openConnections() {
    return (int) links.stream().filter(Link::hasClient).count();
  }

  /** How many connections have been accepted since the start. */
  public int acceptedConnections() {
    return accepted.get();
  }

  /** Resets every connection and frees the port. It can be called again. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    refuseConnections();
    links.forEach(Link::destroy);
    port.close();
  }

  @Override
  public String toString() {
    return "proxy " + address() + " to port " + targetPort;
  }

  Duration replyDelay() {
    return replyDelay;
  }

  @Nullable Trap takeTrapFor(String request) {
    for (Trap trap : List.copyOf(traps)) {
      if (trap.matches(request) && traps.remove(trap)) {
        return trap;
      }
    }
    return null;
  }

  void forget(Link link) {
    links.remove(link);
  }

  private ServerSocket listen() {
    try {
      return Port.listen(port());
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot listen on " + address(), e);
    }
  }

  private void accept(ServerSocket socket) {
    try {
      while (true) {
        admit(socket.accept());
      }
    } catch (IOException e) {
      // The listener was closed.
    }
  }

  private synchronized void admit(Socket client) {
    Link link = new Link(this, client);
    if (silentForNew) {
      link.silence();
    }
    links.add(link);
    accepted.incrementAndGet();
    link.start(targetPort);
  }

  private static int checkPort(int port) {
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException("Not a port: " + port);
    }
    return port;
  }
}
