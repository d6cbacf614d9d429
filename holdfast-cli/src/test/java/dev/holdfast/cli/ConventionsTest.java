package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Durability;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConventionsTest {
  @ParameterizedTest
  @ValueSource(strings = {"doctor", "drill", "listen", "run"})
  void everyCommandHasHelpAndAVersion(String command) {
    Cli help = Cli.run(command, "--help");

    assertThat(help.exitCode()).isZero();
    assertThat(help.out()).contains("Examples:", "Exit codes:", "--json").doesNotContain("\033");
    assertThat(Cli.run(command, "--version").out()).matches("holdfast \\d+\\.\\d+\\S*\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          doctor                                         | URI
          run                                            | URI
          listen                                         | URI
          run redis+unix:///none                         | COMMAND
          run ftp://none GET k                           | The URI is not valid
          run --timeout soon redis+unix:///none GET k    | 'soon' is not a duration
          run --durability 2 redis+unix:///none GET k    | '2' is not none
          run --delivery twice redis+unix:///none GET k  | 'twice' is not at-most-once
          run --cacert ca.pem redis+unix:///none GET k   | does not use TLS
          doctor --timeout 0 redis+unix:///none          | more than 0
          listen redis+unix:///none jobs true            | put -- before a program
          listen redis+unix:///none jobs --              | Name a program
          listen redis+unix:///none jobs --dead --counts | only one of
          listen redis+unix:///none jobs --limit 1       | --limit goes with
          listen redis+unix:///none jobs -- no-such-one  | no executable program no-such-one
          docter redis://:hunter2@none                   | redis://****@none
          docter redis://none?password=hunter2           | password=****
          """)
  void mistakeIsOneLineThatShowsNoPassword(String line, String cause) {
    Cli cli = Cli.run(line.split(" "));

    assertThat(cli.exitCode()).isEqualTo(ExitCode.USAGE);
    assertThat(cli.out()).isEmpty();
    assertThat(cli.err()).hasLineCount(1).contains(cause).doesNotContain("hunter2");
  }

  @Test
  void colourNeedsATerminalThatWantsIt() {
    assertThat(Cli.run(Map.of(), true, "--help").out()).contains("\033[");
    assertThat(Cli.run(Map.of("NO_COLOR", "1"), true, "--help").out()).doesNotContain("\033");
    assertThat(Cli.run(Map.of("TERM", "dumb"), true, "--help").out()).doesNotContain("\033");
  }

  @Test
  void valuesOfOptionsAreRead() {
    assertThat(Converters.duration("30m")).isEqualTo(Duration.ofMinutes(30));
    assertThat(Converters.duration("1.5s")).isEqualTo(Duration.ofMillis(1500));
    assertThat(Converters.duration("0.1ms")).isPositive();
    assertThat(Converters.durability("replicas:2")).isEqualTo(Durability.replicas(2));
    assertThat(Converters.durability("all:1")).isEqualTo(Durability.allReplicas(1));
    assertThatThrownBy(() -> Converters.durability("replicas:0")).hasMessageContaining("from 1");
  }

  @Test
  void escapedDataCannotSteerATerminal() {
    String hostile = "é\033[2J\r\n\\" + Character.toString(0x9B) + Character.toString(0x202E);

    assertThat(Escapes.bytes(hostile.getBytes(UTF_8)))
        .isEqualTo("é\\x1b[2J\\r\\n\\\\\\u009b\\u202e");
    assertThat(Escapes.bytes(new byte[] {'a', -1, -61})).isEqualTo("a\\xff\\xc3");
  }

  @Test
  void argumentThatTheLocaleDestroyedIsAnErrorWhereItCannotBeReadAgain() {
    String mangled = new String("é".getBytes(UTF_8), US_ASCII);
    String[] typed = Typed.arguments(new String[] {"plain", mangled}, List.of(), US_ASCII);

    assertThat(Typed.bytes(typed[0])).asString(UTF_8).isEqualTo("plain");
    assertThatThrownBy(() -> Typed.bytes(typed[1])).hasMessageContaining("LC_ALL");
  }
}
