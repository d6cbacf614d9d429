package dev.holdfast.cli.listen;

import static dev.holdfast.cli.Cli.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.cli.Main;
import dev.holdfast.cli.Terminal;
import dev.holdfast.testkit.RedisServer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListenCommandTest {
  private static RedisServer server;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    server = RedisServer.start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void printsMessagesInOrderAndEscapesThemOnATerminal() throws Exception {
    server.call("LPUSH", "printed", "one", "", "\033[2J");

    Cli cli = listenUntil(() -> assertCounts("printed", 0, 0), "printed");

    assertThat(cli).isEqualTo(new Cli(0, "one\n\n\\x1b[2J\n", ""));
  }

  @Test
  void programGetsTheMessageAsInputAndItsArgumentsUntouched() throws Exception {
    Path file = folder.resolve("$(touch x); * --json");
    server.call("LPUSH", "piped", "$(reboot)\n", new byte[] {0, -1});

    Cli cli =
        listenUntil(
            () -> assertCounts("piped", 0, 0), "piped", "--json", "--", "tee", "-a", "" + file);

    assertThat(Files.readAllBytes(file)).startsWith("$(reboot)\n".getBytes(UTF_8)).endsWith(0, -1);
    assertThat(cli.out().lines())
        .containsExactly(
            "{\"message\":\"$(reboot)\\n\",\"exitCode\":0}",
            "{\"message\":{\"base64\":\"AP8=\"},\"exitCode\":0}");
  }

  @Test
  void programNeedNotReadALargeMessage() throws Exception {
    server.call("LPUSH", "large", new byte[1 << 20]);

    assertThat(listenUntil(() -> assertCounts("large", 0, 0), "large", "--", "true").err())
        .isEmpty();
  }

  @Test
  void failingProgramMakesDeadLettersThatCanBeSeenAndPutBack() throws Exception {
    server.call("LPUSH", "bad", "a", "b");

    Cli cli =
        listenUntil(() -> assertCounts("bad", 0, 2), "bad", "--max-attempts=1", "--", "false");

    assertThat(cli.err()).contains("Attempt 1 at a message failed: the program exited with 1.");
    assertThat(Cli.run("listen", server.uri(), "bad", "--dead").out()).isEqualTo("a\nb\n");
    assertThat(Cli.run("listen", server.uri(), "bad", "--requeue", "--limit=1").out())
        .isEqualTo("Put back 1 dead letter.\n");
    assertCounts("bad", 1, 1);
    assertThat(server.call("LRANGE", "bad", 0, -1)).isEqualTo(List.of("a"));
  }

  @Test
  void programIsKilledAtItsTimeLimit() throws Exception {
    server.call("LPUSH", "slow", "a");
    String[] line = {"slow", "--max-attempts=1", "--time-limit=100ms", "--", "sleep", "600"};

    assertThat(listenUntil(() -> assertCounts("slow", 0, 1), line).err()).contains("was killed");
  }

  @Test
  void closedOutputStopsTheListenerAndKeepsTheMessages() throws IOException {
    server.call("LPUSH", "unread", "a", "b", "c");
    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    Terminal terminal = new Terminal(closed, OutputStream.nullOutputStream(), Map.of(), false);

    assertThat(Main.execute(terminal, "listen", server.uri(), "unread")).isEqualTo(ExitCode.ERROR);
    assertThat(counts("unread")).contains("\"waiting\":3", "\"inFlight\":0", "\"dead\":0");
  }

  @Test
  void keyOfTheWrongTypeIsOneLine() {
    server.call("SET", "text", "x");

    Cli cli = Cli.run("listen", server.uri(), "text");

    assertThat(cli.exitCode()).isEqualTo(ExitCode.ERROR);
    assertThat(cli.err()).hasLineCount(1);
  }

  /** The signal goes to the listener's whole process group, as a terminal sends Ctrl-C. */
  @ParameterizedTest
  @ValueSource(strings = {"TERM", "INT"})
  @EnabledOnOs(OS.LINUX)
  void signalLetsTheRunningMessageFinish(String signal) throws Exception {
    server.call("LPUSH", signal, "first", "second");
    Path log = folder.resolve("log");
    String program = "cat > began; while [ -e began ]; do sleep 0.1; done; echo finished";
    // A build that runs in the background has SIGINT ignored, which its children inherit.
    List<String> line = new ArrayList<>(List.of("setsid", "env", "--default-signal=INT"));
    line.addAll(Cli.process("listen", server.uri(), signal, "--", "sh", "-c", program));
    ProcessBuilder builder = new ProcessBuilder(line).directory(folder.toFile());
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      eventually(() -> assertThat(folder.resolve("began")).exists().hasContent("first"));
      new ProcessBuilder("bash", "-c", "kill -s $0 -- -$1", signal, "" + process.pid()).start();
      eventually(() -> assertThat(log).content().contains("Stopping"));
      Files.delete(folder.resolve("began"));

      assertThat(process.waitFor(60, TimeUnit.SECONDS)).isTrue();
      assertThat(process.exitValue()).isZero();
      assertThat(log).content().endsWith("finished\n");
      assertCounts(signal, 1, 0);
    } finally {
      process.destroyForcibly();
    }
  }

  /** Listens as on a terminal, and stops by an interrupt once {@code done} holds. */
  private static Cli listenUntil(ThrowingRunnable done, String... arguments) throws Exception {
    List<String> line = new ArrayList<>(List.of("listen", server.uri()));
    line.addAll(List.of(arguments));
    FutureTask<Cli> task =
        new FutureTask<>(() -> Cli.run(System.getenv(), true, line.toArray(String[]::new)));
    Thread thread = new Thread(task);
    thread.start();
    try {
      eventually(done);
    } finally {
      thread.interrupt();
    }
    return task.get(60, TimeUnit.SECONDS);
  }

  private static void assertCounts(String list, int waiting, int dead) {
    String expected = "{\"waiting\":%d,\"retrying\":0,\"inFlight\":0,\"dead\":%d}\n";
    assertThat(counts(list)).isEqualTo(expected.formatted(waiting, dead));
  }

  private static String counts(String list) {
    return Cli.run("listen", "--json", server.uri(), list, "--counts").out();
  }
}
