package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.RandomAccessFile;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CleanUpTest {
  @ParameterizedTest
  @ValueSource(strings = {"TERM", "KILL"})
  void frozenServerAndItsFilesAndReservationEndWithTheJvm(String signal, @TempDir Path temp)
      throws Exception {
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + temp,
                "-cp",
                System.getProperty("java.class.path"),
                Careless.class.getName())
            .redirectError(Redirect.INHERIT)
            .start();
    try (BufferedReader output = jvm.inputReader(UTF_8)) {
      int port = Integer.parseInt(output.readLine());
      Path directory = Path.of(output.readLine());
      try (RandomAccessFile locks =
          new RandomAccessFile(temp.resolve("holdfast-testkit-ports.lock").toFile(), "rw")) {
        assertThat(locks.getChannel().tryLock(port, 1, false)).isNull();
        assertThat(Port.isFree(port)).isFalse();

        Janitor.signal(jvm, signal);

        jvm.waitFor();
        await()
            .atMost(Duration.ofSeconds(30))
            .until(() -> Port.isFree(port) && Files.notExists(directory));
        assertThat(locks.getChannel().tryLock(port, 1, false)).isNotNull();
      }
    } finally {
      jvm.destroyForcibly();
    }
  }

  static final class Careless {
    public static void main(String[] arguments) throws Exception {
      RedisServer server = RedisServer.builder().unixSocket().start();
      server.freeze();
      System.out.println(server.port());
      System.out.println(server.unixSocket().getParent());
      System.in.read();
    }
  }
}
