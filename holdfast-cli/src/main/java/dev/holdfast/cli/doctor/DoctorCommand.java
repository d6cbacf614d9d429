package dev.holdfast.cli.doctor;

import static java.util.stream.Collectors.joining;

import dev.holdfast.SocketOptions;
import dev.holdfast.cli.CommonOptions;
import dev.holdfast.cli.Converters;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.cli.ServerOptions;
import dev.holdfast.cli.Terminal;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Trouble;
import dev.holdfast.internal.config.Settings;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Examines a deployment, and reports what could lose data in a failover. */
@Command(
    name = "doctor",
    header = "Find out whether a failover would lose data.",
    customSynopsis = "holdfast doctor [OPTIONS] URI",
    description =
        "Asks every sentinel and node, draws them as a tree, and lists what is wrong, each with its"
            + " fix. It only reads. A check that it may not run is reported as skipped.",
    exitCodeList = {
      "0:Every check was made, and no finding reaches --fail-on.",
      "1:A finding reaches --fail-on.",
      "2:The command line is wrong.",
      "6:None does, but a check was skipped; or no server answered."
    },
    footer = {
      "  holdfast doctor redis+sentinel://a,b,c/mymaster",
      "  holdfast doctor --user admin --app-user shop redis+cluster://a,b,c",
      "  holdfast doctor --json --fail-on critical --cacert ca.pem rediss://cache"
    })
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
public final class DoctorCommand implements Callable<Integer> {
  @Option(
      names = "--app-user",
      paramLabel = "NAME",
      description = "Check this user's ACL on the data nodes, not your own. Needs Redis 7.")
  private @Nullable String appUser;

  @Option(
      names = "--fail-on",
      paramLabel = "SEVERITY",
      description = "critical, warning (the default) or note.")
  private Severity failOn = Severity.WARNING;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for each answer. The default is 3s.")
  private Duration timeout = Duration.ofSeconds(3);

  @Mixin private ServerOptions server;
  @Mixin private CommonOptions common;

  @Override
  public Integer call() {
    if (timeout.isZero()) {
      throw new IllegalArgumentException("--timeout must be more than 0.");
    }
    Terminal terminal = common.terminal();
    // Liveness checks would send commands of their own.
    SocketOptions quiet =
        SocketOptions.defaults()
            .withConnectTimeout(timeout)
            .withHealthCheck(Duration.ZERO)
            .withSilentDropDetection(false);
    Settings settings = server.draft(terminal).socketOptions(quiet).settings();
    Facts facts = Survey.take(settings, appUser, timeout);
    checkAnswered(facts);
    checkLayout(facts);
    Report report = Report.of(facts);
    if (common.json()) {
      terminal.printJson(JsonReport.of(report));
    } else {
      TextReport.print(report, terminal);
    }
    if (report.reaches(failOn)) {
      return ExitCode.FAILED;
    }
    return report.skipped().isEmpty() ? ExitCode.OK : ExitCode.ERROR;
  }

  /** A server that is full has told us something; one that is silent has not. */
  private static void checkAnswered(Facts facts) {
    List<Trouble> troubles =
        facts.servers().stream()
            .map(Server::trouble)
            .filter(trouble -> trouble != null && trouble.kind() != Trouble.Kind.FULL)
            .toList();
    if (troubles.size() == facts.servers().size()) {
      String why = troubles.stream().map(Trouble::detail).collect(joining("; "));
      throw new IllegalStateException("Nothing could be checked: " + why + ".");
    }
  }

  private static void checkLayout(Facts facts) {
    Server first = facts.servers().stream().filter(Server::answers).findFirst().orElse(null);
    if (first == null) {
      return;
    }
    String mode = first.info().text(first.info().has("server_mode") ? "server_mode" : "redis_mode");
    if (!mode.isEmpty() && !mode.equals(Converters.name(facts.layout()))) {
      String scheme = mode.equals("standalone") ? "redis" : "redis+" + mode;
      throw new IllegalArgumentException(
          "%s runs in %s mode. Begin the URI with %s://.".formatted(first.address(), mode, scheme));
    }
  }
}
