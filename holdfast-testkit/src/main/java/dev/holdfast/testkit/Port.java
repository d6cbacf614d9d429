package dev.holdfast.testkit;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A loopback port that no other user of the kit takes, even while nothing listens on it.
 *
 * <p>A reservation is a lock on one byte of a shared file, so it holds across JVMs and ends with
 * its JVM. Ports, and their cluster bus ports, lie below the range that outgoing connections use.
 */
final class Port implements AutoCloseable {
  static final String HOST = "127.0.0.1";

  private static final int FIRST = 10_000;
  private static final int COUNT = 10_000;
  private static final int CLUSTER_BUS_OFFSET = 10_000;

  // Never closed: closing any channel of a file drops all of this process's locks on it.
  private static @Nullable FileChannel lockFile;

  private final int number;
  private final FileLock lock;

  private Port(int number, FileLock lock) {
    this.number = number;
    this.lock = lock;
  }

  static synchronized Port reserve() {
    int start = ThreadLocalRandom.current().nextInt(COUNT);
    try {
      for (int i = 0; i < COUNT; i++) {
        int number = FIRST + (start + i) % COUNT;
        FileLock lock = tryLock(number);
        if (lock == null) {
          continue;
        }
        if (isFree(number) && isFree(number + CLUSTER_BUS_OFFSET)) {
          return new Port(number, lock);
        }
        lock.release();
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot reserve a port", e);
    }
    throw new IllegalStateException("No port is free from " + FIRST + " to " + (FIRST + COUNT - 1));
  }

  @SuppressWarnings("AddressSelection") // A literal address, and the only one that servers bind.
  static InetSocketAddress address(int number) {
    return new InetSocketAddress(HOST, number);
  }

  static ServerSocket listen(int number) throws IOException {
    ServerSocket socket = new ServerSocket();
    try {
      socket.setReuseAddress(true);
      socket.bind(address(number), 1024);
      return socket;
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  int number() {
    return number;
  }

  @Override
  public void close() {
    try {
      lock.release();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot release port " + number, e);
    }
  }

  private static @Nullable FileLock tryLock(int number) throws IOException {
    if (lockFile == null) {
      File file = new File(System.getProperty("java.io.tmpdir"), "holdfast-testkit-ports.lock");
      if (file.exists() && !file.canWrite()) {
        file = new File(file + "." + System.getProperty("user.name"));
      }
      lockFile = new RandomAccessFile(file, "rw").getChannel();
    }
    try {
      return lockFile.tryLock(number, 1, false);
    } catch (OverlappingFileLockException heldInThisJvm) {
      return null;
    }
  }

  static boolean isFree(int number) {
    try {
      listen(number).close();
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
