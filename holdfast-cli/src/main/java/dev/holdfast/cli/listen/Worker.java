package dev.holdfast.cli.listen;

import com.google.gson.JsonObject;
import dev.holdfast.Listener;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.cli.Json;
import dev.holdfast.cli.Main;
import dev.holdfast.cli.Terminal;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Handles messages until a signal comes, or until no message could be handled any more. */
final class Worker {
  private final Listener<byte[]> listener;
  private final @Nullable Program program;
  private final Terminal terminal;
  private final boolean json;
  private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
  private volatile @Nullable IOException fatal;

  Worker(Listener<byte[]> listener, @Nullable Program program, Terminal terminal, boolean json) {
    this.listener = listener;
    this.program = program;
    this.terminal = terminal;
    this.json = json;
  }

  int work() throws IOException {
    Thread onSignal = new Thread(this::finishAndHalt, "holdfast-stop");
    Runtime.getRuntime().addShutdownHook(onSignal);
    try {
      listener.listen(this::handle);
      IOException failure = fatal;
      if (failure != null) {
        throw new IOException("Stopped, and the message is kept: " + Main.describe(failure) + ".");
      }
      exitCode.complete(ExitCode.OK);
      return ExitCode.OK;
    } finally {
      exitCode.complete(ExitCode.ERROR);
      try {
        Runtime.getRuntime().removeShutdownHook(onSignal);
      } catch (IllegalStateException e) {
        // The hook is running, and ends the process.
      }
    }
  }

  /** After a signal the JVM would exit with 130 or 143, though this is the normal way to stop. */
  private void finishAndHalt() {
    terminal.note("Stopping. Running messages finish first.");
    listener.close();
    Runtime.getRuntime().halt(exitCode.join());
  }

  private void handle(byte[] message) throws Exception {
    try {
      if (program == null) {
        print(message);
      } else {
        run(program, message);
      }
    } catch (IOException e) {
      // Every later message would fail in the same way, and end as a dead letter.
      fatal = e;
      listener.close();
      throw e;
    }
  }

  private void print(byte[] message) throws IOException {
    show(message, terminal, json);
    if (terminal.out().checkError()) {
      throw new IOException("standard output is closed");
    }
  }

  private void run(Program toRun, byte[] message) throws Exception {
    int code = toRun.run(message, json ? terminal.err() : null);
    if (json) {
      JsonObject line = line(message);
      line.addProperty("exitCode", code);
      terminal.printJson(line);
    }
    if (code != 0) {
      throw new IllegalStateException("the program exited with " + code);
    }
  }

  static void show(byte[] message, Terminal terminal, boolean json) {
    if (json) {
      terminal.printJson(line(message));
    } else {
      terminal.printData(message);
    }
  }

  private static JsonObject line(byte[] message) {
    JsonObject line = new JsonObject();
    line.add("message", Json.data(message));
    return line;
  }
}
