package dev.holdfast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.testkit.Certificates;
import dev.holdfast.testkit.RedisBinary;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ServerOptionsTest {
  @Test
  void everyCommandTakesPasswordsFromTheEnvironmentAndTlsFromFiles() {
    assumeTrue(RedisBinary.get().supportsTls());
    SentinelGroup.Builder builder =
        SentinelGroup.builder().replicas(1).sentinels(1).downAfter(Duration.ofMinutes(1));
    builder.password("other").user("app", "p@ss/wörd").sentinelPassword("watch");
    try (SentinelGroup group = builder.tls().requireClientCertificate().start()) {
      String uri = "rediss+sentinel://" + group.sentinels().get(0).address() + "/mymaster";
      Certificates files = group.certificates();
      List<String> options =
          List.of(
              "--user=app",
              "--cacert=" + files.caCertificate(),
              "--cert=" + files.clientCertificate(),
              "--key=" + files.clientKey());

      assertThat(run("run", options, uri, "LPUSH", "jobs", "a").out()).isEqualTo("1\n");
      assertThat(run("listen", options, uri, "jobs", "--counts").out())
          .containsPattern("waiting +1");
      assertThat(run("doctor", options, uri, "--timeout=30s").out())
          .contains("PASSED    addresses");
    }
  }

  @Test
  void wrongOrDoubledPasswordIsOneLineThatHidesIt() {
    try (RedisServer server = RedisServer.builder().password("right").start()) {
      Map<String, String> wrong = Map.of("HOLDFAST_PASSWORD", "hunter2");
      String bare = "redis://" + server.address();
      Cli run = Cli.run(wrong, false, "run", bare, "PING");
      Cli doctor = Cli.run(wrong, false, "doctor", "--timeout=30s", "--json", bare);
      Cli listen = Cli.run(wrong, false, "listen", bare, "jobs");
      Cli doubled = Cli.run(wrong, false, "run", server.uri(), "PING");

      assertThat(List.of(run, doctor, listen, doubled))
          .allSatisfy(cli -> assertThat(cli.err()).hasLineCount(1).doesNotContain("hunter2"))
          .map(Cli::exitCode)
          .containsExactly(ExitCode.NOT_APPLIED, ExitCode.ERROR, ExitCode.ERROR, ExitCode.USAGE);
      assertThat(doctor.json().get("error").getAsString()).contains("refused the credentials");
    }
  }

  private static Cli run(String command, List<String> options, String... rest) {
    return Cli.run(
        Map.of("HOLDFAST_PASSWORD", "p@ss/wörd", "HOLDFAST_SENTINEL_PASSWORD", "watch"),
        false,
        Stream.of(List.of(command), options, List.of(rest))
            .flatMap(List::stream)
            .toArray(String[]::new));
  }
}
