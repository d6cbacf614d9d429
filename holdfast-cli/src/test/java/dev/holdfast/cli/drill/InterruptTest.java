package dev.holdfast.cli.drill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.holdfast.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InterruptTest {
  @Test
  void ctrlCEndsEveryServerAndListenerWithoutAComplaint(@TempDir Path folder) throws Exception {
    Path errors = folder.resolve("errors");
    Process drill =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "drill",
                "--fault=queue")
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(errors.toFile())
            .start();
    try {
      // Six servers, the test kit's watchdog and three listeners.
      List<ProcessHandle> children =
          await()
              .atMost(Duration.ofSeconds(90))
              .until(() -> drill.children().toList(), found -> found.size() >= 10);

      String signal = ignoresInterrupts() ? "TERM" : "INT";
      new ProcessBuilder("/bin/sh", "-c", "kill -s " + signal + " " + drill.pid()).start();

      assertThat(drill.waitFor(60, TimeUnit.SECONDS)).isTrue();
      assertThat(drill.exitValue()).isIn(130, 143);
      await().atMost(Duration.ofSeconds(30)).until(() -> children.stream().noneMatch(this::runs));
      assertThat(Files.readString(errors)).doesNotContain("holdfast:", "Exception");
    } finally {
      drill.destroyForcibly();
    }
  }

  /** An orphan that has ended stays listed, with no command, until something reaps it. */
  private boolean runs(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  /** A build that a shell started in the background passes that on. SIGTERM takes the same path. */
  private static boolean ignoresInterrupts() throws IOException, InterruptedException {
    return new ProcessBuilder("/bin/sh", "-c", "kill -s INT $$").start().waitFor() == 0;
  }
}
