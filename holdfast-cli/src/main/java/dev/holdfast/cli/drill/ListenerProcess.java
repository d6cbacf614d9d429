package dev.holdfast.cli.drill;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A child JVM that runs {@link QueueWorker}. Thread-safe. */
final class ListenerProcess implements AutoCloseable {
  private final Process process;
  private final Thread reader;
  private final Thread hook = new Thread(this::kill, "drill-listener-hook");
  private volatile boolean ready;
  private volatile String complaint = "it said nothing";

  /** Starts it. {@code handled} gets each message that it has handled, on a thread of its own. */
  ListenerProcess(Servers servers, Consumer<String> handled) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(List.of("-Xmx128m", "-Dorg.slf4j.simpleLogger.defaultLogLevel=off"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(QueueWorker.class.getName(), servers.group().uri()));
    servers
        .proxies()
        .forEach((node, proxy) -> command.addAll(List.of("" + node.port(), "" + proxy.port())));
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot start a listener process: " + e.getMessage(), e);
    }
    reader = Waits.startThread("listener-" + process.pid(), () -> read(handled));
    Runtime.getRuntime().addShutdownHook(hook);
  }

  void awaitReady() {
    Waits.until("a listener process to start", () -> ready || !reader.isAlive());
    checkAlive();
  }

  /** A listener outlives every fault, so one that ended by itself has broken down. */
  void checkAlive() {
    if (!reader.isAlive()) {
      throw new IllegalStateException("A listener process ended by itself: " + complaint);
    }
  }

  /** Sends SIGKILL, and returns when all that the process printed has been passed on. */
  @Override
  public void close() {
    kill();
    Waits.until("a killed listener's output to end", () -> !reader.isAlive());
    Runtime.getRuntime().removeShutdownHook(hook);
  }

  private void kill() {
    // Through the handle, since Process would also close the pipe with what is still in it.
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  private void read(Consumer<String> handled) {
    try (BufferedReader lines = process.inputReader()) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.equals(QueueWorker.READY)) {
          ready = true;
        } else if (line.matches("\\d+")) {
          handled.accept(line);
        } else if (!line.isEmpty() && !line.startsWith("\t")) {
          complaint = line;
        }
      }
    } catch (IOException e) {
      complaint = e.toString();
    }
  }
}
