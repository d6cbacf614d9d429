package dev.holdfast.testkit;

import java.io.Closeable;
import java.io.IOException;
import java.net.Socket;

/** Ends sockets that may have ended already, and starts the threads that read them. */
final class Sockets {
  private Sockets() {}

  static void close(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      // It is of no more use either way.
    }
  }

  /** Closes with RST in place of FIN. */
  static void reset(Socket socket) {
    try {
      socket.setSoLinger(true, 0);
    } catch (IOException e) {
      // Closed already.
    }
    close(socket);
  }

  static Thread startThread(String name, Runnable work) {
    Thread thread = new Thread(work, "holdfast-testkit-" + name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
