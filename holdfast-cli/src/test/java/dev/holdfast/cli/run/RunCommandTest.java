package dev.holdfast.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class RunCommandTest {
  private static RedisServer server;

  @BeforeAll
  static void start() {
    server = RedisServer.builder().user("app", "é").start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void argumentsReachTheServerAsTyped(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("arguments"), "expanded");
    List<String> typed =
        List.of(
            "-1",
            "",
            "--",
            "--json",
            "-h",
            "--replica",
            "@" + file,
            "@@a",
            "\"q\"",
            "'q'",
            "a b",
            "${sys:user.home}",
            "a,b",
            "a\nb",
            "\\n",
            "é😀",
            "run",
            "--timeout=1");
    List<String> line =
        new ArrayList<>(List.of("run", server.uri(), "--timeout", "1m", "rpush", "t"));
    line.addAll(typed);

    assertThat(Cli.run(line.toArray(String[]::new))).isEqualTo(new Cli(0, typed.size() + "\n", ""));
    assertThat(server.call("LRANGE", "t", 0, -1)).isEqualTo(typed);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void bytesSurviveALocaleThatCannotDecodeThem() throws Exception {
    // Only a shell can make such arguments, whatever the locale of this JVM.
    String script =
        "HOLDFAST_PASSWORD=$(printf '\\303\\251') exec \"$@\" \"$(printf '\\303\\251\\377')\" ''";
    List<String> line = new ArrayList<>(List.of("env", "LC_ALL=C", "sh", "-c", script, "sh"));
    line.addAll(Cli.process("run", "--user", "app", server.uri(), "RPUSH", "bytes"));
    Process process = new ProcessBuilder(line).redirectErrorStream(true).start();

    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8)).endsWith("2\n");
    assertThat(process.waitFor()).isZero();
    assertThat(server.callBinary("LINDEX", "bytes", 0)).isEqualTo(new byte[] {-61, -87, -1});
    assertThat(server.call("LINDEX", "bytes", 1)).isEqualTo("");
  }

  @Test
  void lostReplyIsUnknownUnlessTheWriteIsExactlyOnce() {
    try (FaultProxy proxy = FaultProxy.start(server)) {
      proxy.loseNextReply("orders");
      Cli lost = Cli.run("run", "--json", proxy.uri(), "INCR", "orders");
      proxy.loseNextReply("orders");
      Cli once = Cli.run("run", "--delivery", "exactly-once", proxy.uri(), "INCR", "orders");

      assertThat(lost.exitCode()).isEqualTo(ExitCode.UNKNOWN);
      assertThat(lost.json().get("outcome").getAsString()).isEqualTo("unknown");
      assertThat(once).isEqualTo(new Cli(0, "2\n", ""));
      assertThat(server.call("GET", "orders")).isEqualTo("2");
    }
  }

  @Test
  void commandThatWasRefusedOrNeverSentIsNotApplied() {
    server.call("SET", "text", "x");
    try (FaultProxy proxy = FaultProxy.start(server)) {
      proxy.refuseConnections();
      Cli away = Cli.run("run", "--timeout", "200ms", proxy.uri(), "SET", "text", "y");
      Cli wrongType = Cli.run("run", "--json", server.uri(), "LPUSH", "text", "y");
      Cli onReplica = Cli.run("run", "--replica", server.uri(), "SET", "text", "y");

      assertThat(List.of(away, wrongType, onReplica))
          .allSatisfy(cli -> assertThat(cli.err()).hasLineCount(1))
          .map(Cli::exitCode)
          .containsOnly(ExitCode.NOT_APPLIED);
      assertThat(wrongType.json().get("code").getAsString()).isEqualTo("WRONGTYPE");
      assertThat(Cli.run("run", "--replica", server.uri(), "GET", "text").out()).isEqualTo("x\n");
    }
  }

  @Test
  void writeThatNoReplicaConfirmsIsUnknown() {
    Cli.eventually(
        () -> {
          Cli cli =
              Cli.run("run", "--durability=all:1", "--timeout=500ms", server.uri(), "INCR", "d");
          assertThat(cli.exitCode()).isEqualTo(ExitCode.UNKNOWN);
          assertThat(cli.err()).contains("only 0 of the 1 replicas");
        });
  }

  @Test
  void dataIsEscapedOnATerminalAndUntouchedInAPipe() {
    server.call("HSET", "hash", "f", "\033[2J\n\"");

    assertThat(Cli.run("run", server.uri(), "HGETALL", "hash").out()).isEqualTo("f\n\033[2J\n\"\n");
    assertThat(onTerminal("HGETALL", "hash")).isEqualTo("1) \"f\" => \"\\x1b[2J\\n\\\"\"\n");
    assertThat(onTerminal("EVAL", "return {1, {'a', false}, {}}", "0"))
        .isEqualTo("1) 1\n2) 1) \"a\"\n   2) (nil)\n3) (empty)\n");
  }

  @Test
  void jsonKeepsTypesAndBinaryData() {
    server.call("HSET", "binary", "f", new byte[] {-1}, "g", "text");
    server.call("ZADD", "scores", "inf", "a", "1.5", "b");
    server.call("SET", "big", Long.MAX_VALUE - 1);

    assertThat(reply("HGETALL", "binary"))
        .isEqualTo("{\"f\":{\"base64\":\"/w==\"},\"g\":\"text\"}");
    assertThat(reply("ZMSCORE", "scores", "a", "b", "c")).isEqualTo("[\"inf\",1.5,null]");
    assertThat(reply("INCR", "big")).isEqualTo(Long.toString(Long.MAX_VALUE));
  }

  private static String onTerminal(String... command) {
    return Cli.run(Map.of("NO_COLOR", "1"), true, line("--timeout=1m", command)).out();
  }

  private static String reply(String... command) {
    return Cli.run(line("--json", command)).json().get("reply").toString();
  }

  private static String[] line(String option, String... command) {
    List<String> line = new ArrayList<>(List.of("run", option, server.uri()));
    line.addAll(List.of(command));
    return line.toArray(String[]::new);
  }
}
