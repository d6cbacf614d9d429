package dev.holdfast.cli.listen;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.cli.Typed;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A program that is run once for each message, and never through a shell. Thread-safe. */
final class Program {
  private final Path file;
  private final List<String> command = new ArrayList<>();
  private final Duration timeLimit;

  /** Checks now that it can be run, so that a typing mistake costs no message an attempt. */
  Program(List<String> words, String path, Duration timeLimit) {
    List<String> passable = words.stream().map(Program::passable).toList();
    String name = passable.get(0);
    this.file =
        find(name, path)
            .orElseThrow(
                () -> new IllegalArgumentException("There is no executable program " + name + "."));
    this.timeLimit = timeLimit;
    // Ctrl-C signals the whole foreground group. In a session of its own, the program can finish.
    find("setsid", path + File.pathSeparator + "/usr/bin")
        .ifPresent(setsid -> command.add(setsid.toString()));
    command.add(file.toString());
    command.addAll(passable.subList(1, passable.size()));
  }

  /**
   * Runs it with {@code message} as its input, and returns its exit code.
   *
   * @param output where its standard output goes; null for that of this process
   * @throws IOException if it cannot be started
   * @throws Overdue if it was killed for passing its time limit
   */
  int run(byte[] message, @Nullable OutputStream output)
      throws IOException, InterruptedException, Overdue {
    if (!Files.isExecutable(file)) {
      throw new IOException(file + " can no longer be run");
    }
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(output == null ? Redirect.INHERIT : Redirect.PIPE)
            .redirectError(Redirect.INHERIT)
            .start();
    try {
      inBackground(
          () -> {
            try (OutputStream input = process.getOutputStream()) {
              input.write(message);
            }
          });
      Thread copier =
          output == null ? null : inBackground(() -> process.getInputStream().transferTo(output));
      if (!timeLimit.isZero() && !process.waitFor(timeLimit.toMillis(), MILLISECONDS)) {
        throw new Overdue(timeLimit);
      }
      int exitCode = process.waitFor();
      if (copier != null) {
        // A child that it left behind can keep the pipe open for ever.
        copier.join(1_000);
      }
      return exitCode;
    } finally {
      if (process.isAlive()) {
        List<ProcessHandle> descendants = process.descendants().toList();
        process.toHandle().destroyForcibly();
        descendants.forEach(ProcessHandle::destroyForcibly);
      }
    }
  }

  private static Thread inBackground(Transfer transfer) {
    Thread thread =
        new Thread(
            () -> {
              try {
                transfer.run();
              } catch (IOException e) {
                // A program need not read all of its input. Its exit code is what counts.
              }
            },
            "holdfast-pipe");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private static Optional<Path> find(String name, String path) {
    Stream<String> folders =
        name.contains(File.separator)
            ? Stream.of("")
            : Stream.of(path.split(File.pathSeparator, -1));
    return folders
        .map(folder -> new File(folder.isEmpty() ? null : folder, name))
        .filter(candidate -> candidate.isFile() && candidate.canExecute())
        .map(candidate -> candidate.toPath().toAbsolutePath())
        .findFirst();
  }

  /** The JVM encodes a child's arguments by the locale, and puts a ? for what it cannot. */
  private static String passable(String word) {
    byte[] typed = Typed.bytes(word);
    String text = new String(typed, Typed.locale());
    if (!Arrays.equals(text.getBytes(Typed.locale()), typed)
        || !Arrays.equals(text.getBytes(Charset.defaultCharset()), typed)) {
      throw new IllegalArgumentException(
          "An argument of the program cannot be passed on in this locale. Set LC_ALL=C.UTF-8.");
    }
    return text;
  }

  private interface Transfer {
    void run() throws IOException;
  }

  /** The program passed its time limit. */
  static final class Overdue extends Exception {
    private Overdue(Duration limit) {
      super("the program was killed after " + limit.toMillis() + " ms");
    }
  }
}
