package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * One connection through a {@link FaultProxy}, with a thread for each direction. The lock guards
 * the state of its trap, and is never held over a read or a write.
 */
final class Link {
  private static final int BUFFER_BYTES = 64 * 1024;

  private final FaultProxy proxy;
  private final Socket client;
  private final Socket server = new Socket();
  private final DelayLine replies;
  private final CountDownLatch serverDone = new CountDownLatch(1);
  private volatile boolean silent;

  private @Nullable Trap trap;
  private long replyBytesLeft;
  private boolean replyCut;
  private boolean requestWhole;
  private boolean requestsEnded;
  private boolean delivered;
  private final ByteArrayOutputStream heldRequest = new ByteArrayOutputStream();
  private final ByteArrayOutputStream lateReply = new ByteArrayOutputStream();

  Link(FaultProxy proxy, Socket client) {
    this.proxy = proxy;
    this.client = client;
    replies = new DelayLine(client, proxy::replyDelay);
  }

  void start(int targetPort) {
    Sockets.startThread("proxy-" + proxy.port() + "-requests", () -> run(targetPort));
  }

  void silence() {
    silent = true;
  }

  boolean isSilent() {
    return silent;
  }

  boolean hasClient() {
    return !client.isClosed();
  }

  void delayChanged() {
    replies.wake();
  }

  /** Resets both sides. A request that is held keeps its way to the server. */
  void reset() {
    if (isHolding()) {
      Sockets.reset(client);
    } else {
      destroy();
    }
  }

  void destroy() {
    Sockets.reset(client);
    Sockets.reset(server);
    replies.abort();
    proxy.forget(this);
  }

  String deliverHeld() {
    synchronized (this) {
      if (delivered) {
        throw new IllegalStateException("The request was delivered before");
      }
      delivered = true;
    }
    try {
      heldRequest.writeTo(server.getOutputStream());
      server.shutdownOutput();
    } catch (IOException e) {
      throw new IllegalStateException("The held request's connection to the server is gone", e);
    }
    Wait.forLatch("the server to run the held request", serverDone);
    return lateReply.toString(UTF_8);
  }

  private void run(int targetPort) {
    try {
      client.setTcpNoDelay(true);
      if (!silent) {
        server.setTcpNoDelay(true);
        server.connect(Port.address(targetPort));
        Sockets.startThread("proxy-" + proxy.port() + "-replies", this::pumpReplies);
      }
    } catch (IOException targetIsDown) {
      destroy();
      return;
    }
    pumpRequests();
  }

  private void pumpRequests() {
    RequestScanner scanner = new RequestScanner();
    byte[] buffer = new byte[BUFFER_BYTES];
    for (int n = read(client, buffer); n >= 0; n = read(client, buffer)) {
      if (silent || !admit(scanner.scan(buffer, n), buffer, n, scanner.isBetweenCommands())) {
        continue;
      }
      try {
        server.getOutputStream().write(buffer, 0, n);
      } catch (IOException e) {
        // The other thread passes on the server's last words, and then its end.
      }
      forwarded(scanner.isBetweenCommands());
    }
    Sockets.close(client);
    replies.abort();
    if (!silent && !isHolding()) {
      endRequests();
    }
  }

  /** Whether these bytes go on to the server. */
  private synchronized boolean admit(String text, byte[] bytes, int length, boolean whole) {
    if (requestsEnded) {
      return false;
    }
    if (trap == null) {
      trap = proxy.takeTrapFor(text);
      replyBytesLeft = trap == null ? 0 : trap.replyBytes();
    }
    requestWhole = false;
    if (!(trap instanceof HeldRequest held)) {
      return true;
    }
    heldRequest.write(bytes, 0, length);
    if (whole) {
      requestsEnded = true;
      held.spring(this);
      Sockets.close(client);
    }
    return false;
  }

  private synchronized void forwarded(boolean whole) {
    requestWhole = whole;
    if (replyCut && requestWhole) {
      endRequests();
    }
  }

  /** The server runs all that it was sent before it sees this end, and then hangs up. */
  private synchronized void endRequests() {
    requestsEnded = true;
    try {
      server.shutdownOutput();
    } catch (IOException e) {
      // It has hung up already.
    }
  }

  private void pumpReplies() {
    byte[] buffer = new byte[BUFFER_BYTES];
    for (int n = read(server, buffer); n >= 0; n = read(server, buffer)) {
      int passed = silent ? 0 : pass(buffer, n);
      if (passed > 0) {
        replies.write(Arrays.copyOf(buffer, passed));
      }
    }
    Sockets.close(server);
    synchronized (this) {
      if (trap != null && replyCut) {
        trap.spring(this);
      }
    }
    serverDone.countDown();
    if (!silent) {
      replies.drain();
      Sockets.close(client);
      proxy.forget(this);
    }
  }

  /** How many of these bytes go on to the client. */
  private synchronized int pass(byte[] bytes, int length) {
    if (trap == null) {
      return length;
    }
    if (trap instanceof HeldRequest) {
      if (delivered) {
        lateReply.write(bytes, 0, length);
      }
      return 0;
    }
    int passed = (int) Math.min(length, replyBytesLeft);
    replyBytesLeft -= passed;
    replyCut = replyBytesLeft == 0;
    if (replyCut && requestWhole) {
      endRequests();
    }
    return passed;
  }

  private synchronized boolean isHolding() {
    return trap instanceof HeldRequest && requestsEnded;
  }

  private static int read(Socket socket, byte[] buffer) {
    try {
      return socket.getInputStream().read(buffer);
    } catch (IOException ended) {
      return -1;
    }
  }
}
