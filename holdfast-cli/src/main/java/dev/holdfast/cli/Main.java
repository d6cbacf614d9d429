package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.cli.doctor.DoctorCommand;
import dev.holdfast.cli.drill.DrillCommand;
import dev.holdfast.cli.listen.ListenCommand;
import dev.holdfast.cli.run.RunCommand;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * The entry point. What a subcommand throws becomes one line on standard error: with exit code
 * {@link ExitCode#USAGE} for an {@link IllegalArgumentException}, and {@link ExitCode#ERROR} for
 * anything else.
 */
@Command(
    name = "holdfast",
    description = "Drills, checks and commands for the people who run Redis or Valkey.",
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    synopsisSubcommandLabel = "COMMAND",
    commandListHeading = "%nCommands:%n",
    footer = "%nEach command has its own --help, with examples and exit codes.",
    subcommands = {DrillCommand.class, DoctorCommand.class, ListenCommand.class, RunCommand.class})
public final class Main implements Runnable {
  private static final String DEBUG = "HOLDFAST_DEBUG";

  private final Terminal terminal;

  private Main(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Runs a command line, and ends the process with its exit code. */
  public static void main(String[] arguments) {
    Terminal terminal = Terminal.system();
    String level = terminal.variable(DEBUG) == null ? "off" : "info";
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", level);
    System.exit(execute(terminal, Typed.arguments(arguments)));
  }

  /** Runs a command line, and returns its exit code. */
  public static int execute(Terminal terminal, String... arguments) {
    Main main = new Main(terminal);
    return new CommandLine(main)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Duration.class, Converters::duration)
        .registerConverter(Delivery.class, Converters::delivery)
        .registerConverter(Durability.class, Converters::durability)
        .setOut(new PrintWriter(terminal.out(), true, UTF_8))
        .setErr(new PrintWriter(terminal.err(), true, UTF_8))
        .setColorScheme(
            Help.defaultColorScheme(terminal.hasColour() ? Help.Ansi.ON : Help.Ansi.OFF))
        .setParameterExceptionHandler((mistake, unused) -> main.misused(mistake))
        .setExecutionExceptionHandler((failure, unused, parsed) -> main.failed(failure, parsed))
        .execute(arguments);
  }

  @Override
  public void run() {
    throw new IllegalArgumentException("Name a command. See 'holdfast --help'.");
  }

  Terminal terminal() {
    return terminal;
  }

  private int misused(ParameterException mistake) {
    String command = mistake.getCommandLine().getCommandSpec().qualifiedName();
    // The parser quotes what it could not place, and that may be a URI with its password.
    String message =
        describe(mistake)
            .replaceAll("(?s)://.*@", "://****@")
            .replaceAll("(?is)(password=).*", "$1****")
            .replaceAll("\\.$", "");
    terminal.note(message + ". See '" + command + " --help'.");
    return ExitCode.USAGE;
  }

  private int failed(Exception failure, ParseResult parsed) {
    if (terminal.variable(DEBUG) != null) {
      failure.printStackTrace(terminal.err());
    }
    terminal.note(describe(failure));
    if (parsed.hasSubcommand() && parsed.subcommand().hasMatchedOption("--json")) {
      terminal.printJson(Map.of("error", describe(failure)));
    }
    return failure instanceof IllegalArgumentException ? ExitCode.USAGE : ExitCode.ERROR;
  }

  /** Returns the message of {@code failure}, or its type if it has none. */
  public static String describe(Throwable failure) {
    String message = failure.getMessage();
    return message == null ? failure.toString() : message;
  }
}
