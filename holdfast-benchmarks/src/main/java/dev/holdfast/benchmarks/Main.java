package dev.holdfast.benchmarks;

import dev.holdfast.benchmarks.faults.FaultsCommand;
import dev.holdfast.benchmarks.speed.SpeedCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(
    name = "benchmark",
    mixinStandardHelpOptions = true,
    description = "Measures Holdfast beside other clients, on servers that it starts itself.",
    subcommands = {SpeedCommand.class, FaultsCommand.class, SizesCommand.class})
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new Main()).execute(args));
  }
}
