package dev.holdfast.testkit;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes to a socket in order, each piece a set time after it came, so that delays do not add up.
 * One thread feeds it. A second thread runs only while pieces are waiting.
 */
final class DelayLine {
  private static final int MAX_PIECES = 4096;

  private static final class Piece {
    final long arrival = System.nanoTime();
    final byte[] bytes;

    Piece(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  private final Socket socket;
  private final Supplier<Duration> delay;
  private final Queue<Piece> waiting = new ArrayDeque<>();
  private boolean writerRunning;
  private boolean aborted;

  DelayLine(Socket socket, Supplier<Duration> delay) {
    this.socket = socket;
    this.delay = delay;
  }

  void write(byte[] bytes) {
    if (!enqueue(bytes)) {
      send(bytes);
    }
  }

  synchronized void drain() {
    while (writerRunning && !aborted) {
      pause(Long.MAX_VALUE);
    }
  }

  synchronized void wake() {
    notifyAll();
  }

  synchronized void abort() {
    aborted = true;
    waiting.clear();
    notifyAll();
  }

  private synchronized boolean enqueue(byte[] bytes) {
    while (waiting.size() >= MAX_PIECES) {
      pause(Long.MAX_VALUE);
    }
    if (aborted || (!writerRunning && delay.get().isZero())) {
      return false;
    }
    waiting.add(new Piece(bytes));
    if (!writerRunning) {
      writerRunning = true;
      Sockets.startThread("proxy-delay", this::writeWhenDue);
    }
    return true;
  }

  private void writeWhenDue() {
    for (Piece piece = nextDue(); piece != null; piece = nextDue()) {
      send(piece.bytes);
    }
  }

  private synchronized @Nullable Piece nextDue() {
    for (Piece next = waiting.peek(); next != null; next = waiting.peek()) {
      long left = delay.get().toNanos() - (System.nanoTime() - next.arrival);
      if (left <= 0) {
        break;
      }
      pause(left);
    }
    writerRunning = !waiting.isEmpty();
    notifyAll();
    return waiting.poll();
  }

  private void send(byte[] bytes) {
    try {
      socket.getOutputStream().write(bytes);
    } catch (IOException e) {
      // The thread that reads this socket sees its end too.
    }
  }

  @SuppressWarnings("WaitNotInLoop") // Every caller loops.
  private void pause(long nanos) {
    try {
      TimeUnit.NANOSECONDS.timedWait(this, nanos);
    } catch (InterruptedException e) {
      abort();
    }
  }
}
