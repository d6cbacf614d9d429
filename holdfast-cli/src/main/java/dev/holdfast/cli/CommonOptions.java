package dev.holdfast.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The mixin of every subcommand: {@code --json}, {@code --help} and {@code --version}. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    descriptionHeading = "%n",
    parameterListHeading = "%nArguments:%n",
    optionListHeading = "%nOptions:%n",
    exitCodeListHeading = "%nExit codes:%n",
    footerHeading = "%nExamples:%n")
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
public final class CommonOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(names = "--json", description = "Print JSON instead of text.")
  private boolean json;

  /** Returns whether JSON was asked for. */
  public boolean json() {
    return json;
  }

  /** Returns where the command is to write. */
  public Terminal terminal() {
    return ((Main) command.root().userObject()).terminal();
  }
}
