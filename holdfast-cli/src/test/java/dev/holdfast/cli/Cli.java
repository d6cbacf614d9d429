package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** A command line that has been run, and what it printed. */
public record Cli(int exitCode, String out, String err) {
  /** Runs it in this JVM, with its output in a pipe. */
  public static Cli run(String... arguments) {
    return run(Map.of(), false, arguments);
  }

  public static Cli run(Map<String, String> environment, boolean terminal, String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int exitCode = Main.execute(new Terminal(out, err, environment, terminal), arguments);
    return new Cli(exitCode, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Returns the words that run it in a JVM of its own. */
  public static List<String> process(String... arguments) {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    words.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    words.addAll(List.of(arguments));
    return words;
  }

  public static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(200))
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(assertion);
  }

  public JsonObject json() {
    return JsonParser.parseString(out).getAsJsonObject();
  }
}
