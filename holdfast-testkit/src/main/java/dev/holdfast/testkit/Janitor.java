package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Owns every process and file that the kit makes, and removes them when the JVM ends.
 *
 * <p>A shutdown hook covers an exit and Ctrl-C. A JVM that is killed or halted runs no hook, so a
 * small shell also waits for its end of a pipe to close, and then kills the ids last sent to it.
 */
final class Janitor {
  private static final String WATCHDOG =
      """
      trap '' INT TERM HUP
      pids=
      while read -r line; do pids=$line; done
      [ -z "$pids" ] || kill -s KILL $pids
      rm -rf -- "$1"
      """;

  private static @Nullable Janitor instance;

  private final Path root;
  private final Process watchdog;
  private final Set<Process> processes = new HashSet<>();
  private boolean exiting;

  private Janitor() throws IOException {
    root = Files.createTempDirectory("holdfast").toAbsolutePath();
    watchdog =
        new ProcessBuilder("/bin/sh", "-c", WATCHDOG, "holdfast-watchdog", root.toString())
            .redirectOutput(Redirect.DISCARD)
            .redirectError(Redirect.DISCARD)
            .start();
  }

  static synchronized Janitor get() {
    if (instance == null) {
      try {
        instance = new Janitor();
      } catch (IOException e) {
        throw new UncheckedIOException("The test kit needs a temporary directory and /bin/sh", e);
      }
      Runtime.getRuntime().addShutdownHook(new Thread(instance::cleanUp, "holdfast-janitor"));
    }
    return instance;
  }

  Path newDirectory() {
    try {
      return Files.createTempDirectory(root, "");
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot make a directory in " + root, e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // forget() cannot fail.
  synchronized Process start(ProcessBuilder builder) throws IOException {
    if (exiting) {
      throw new IllegalStateException("The JVM is shutting down");
    }
    Process process = builder.start();
    processes.add(process);
    tellWatchdog();
    // Its id may be given to a stranger once it has ended.
    process.onExit().thenRun(() -> forget(process));
    return process;
  }

  /** SIGKILL also ends a frozen process. Children, which write snapshots, go with it. */
  static void kill(Process process) {
    if (process.isAlive()) {
      List<ProcessHandle> children = process.children().toList();
      process.destroyForcibly();
      children.forEach(ProcessHandle::destroyForcibly);
      Wait.throughInterrupts(process::waitFor);
    }
  }

  static void signal(Process process, String signal) {
    String pid = Long.toString(process.pid());
    try {
      Process kill =
          new ProcessBuilder("/bin/sh", "-c", "kill -s \"$1\" \"$2\"", "sh", signal, pid).start();
      Wait.throughInterrupts(kill::waitFor);
      if (kill.exitValue() != 0) {
        throw new IllegalStateException("Cannot send SIG" + signal + " to process " + pid);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot send SIG" + signal + " to process " + pid, e);
    }
  }

  static void delete(Path path) {
    try (Stream<Path> tree = Files.walk(path)) {
      tree.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
    } catch (IOException | UncheckedIOException e) {
      // Gone already, or going: the watchdog removes whatever is left.
    }
  }

  private synchronized void forget(Process process) {
    processes.remove(process);
    tellWatchdog();
  }

  private void tellWatchdog() {
    String pids = processes.stream().map(p -> Long.toString(p.pid())).collect(joining(" "));
    try {
      watchdog.getOutputStream().write((pids + "\n").getBytes(US_ASCII));
      watchdog.getOutputStream().flush();
    } catch (IOException e) {
      // Someone killed the watchdog. The shutdown hook still works.
    }
  }

  private synchronized void cleanUp() {
    exiting = true;
    processes.forEach(Janitor::kill);
    processes.clear();
    tellWatchdog();
    delete(root);
  }
}
