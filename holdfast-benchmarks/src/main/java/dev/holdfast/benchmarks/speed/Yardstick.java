package dev.holdfast.benchmarks.speed;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Runs {@code redis-benchmark}, a client in C, in the shape that is nearest to a workload. */
final class Yardstick {
  static final String LABEL = "redis-benchmark";

  private Yardstick() {}

  /** Returns nothing if the workload has no such shape, or the program is not on the PATH. */
  static Optional<Sample> run(Workload workload, Target target) throws InterruptedException {
    String shape =
        switch (workload) {
          case ONE -> "-c 1 -n 15000";
          case FOUR, MANY -> "-c " + workload.width + " -n 40000";
          case ASYNC -> "-c 1 -P 512 -n 512000";
          case BATCH -> "-c 1 -P 100 -n 500000";
          default -> null;
        };
    if (shape == null) {
      return Optional.empty();
    }
    List<String> command =
        new ArrayList<>(List.of(LABEL, "-h", target.host(), "-p", Integer.toString(target.port())));
    command.addAll(List.of((shape + " -t set,get -d 64 --csv").split(" ")));
    try {
      Process process =
          new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
      // "test","rps","avg","min","p50","p95","p99","max", in milliseconds
      List<String[]> rows =
          process
              .inputReader()
              .lines()
              .skip(1)
              .map(line -> line.replace("\"", "").split(","))
              .toList();
      if (process.waitFor() != 0 || rows.size() != 2) {
        return Optional.empty();
      }
      double rate = 2 / rows.stream().mapToDouble(row -> 1 / Double.parseDouble(row[1])).sum();
      return Optional.of(
          new Sample(rate, mean(rows, 4) * 1e3, mean(rows, 6) * 1e3, Double.NaN, Double.NaN));
    } catch (IOException notInstalled) {
      return Optional.empty();
    }
  }

  private static double mean(List<String[]> rows, int column) {
    return rows.stream()
        .mapToDouble(row -> Double.parseDouble(row[column]))
        .average()
        .orElseThrow();
  }
}
