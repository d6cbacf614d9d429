package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs each workload's clients in turn, round after round, so that drift hits them all alike. */
@Command(
    name = "speed",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Measures rate, latency, CPU and allocation.")
public final class SpeedCommand implements Callable<Integer> {
  private static final int FIRST_WITH_VIRTUAL_THREADS = 21;

  @Option(names = "--workloads", split = ",", description = "From ${COMPLETION-CANDIDATES}.")
  private List<Workload> workloads = List.of(Workload.values());

  @Option(names = "--clients", split = ",", description = "From ${COMPLETION-CANDIDATES}.")
  private List<Entrant> entrants = List.of(Entrant.values());

  @Option(names = "--rounds", description = "How often each client is timed.")
  private int rounds = 9;

  @Option(names = "--warm-up", paramLabel = "MS", description = "The untimed first run.")
  private int warmUpMillis = 5000;

  @Option(names = "--run", paramLabel = "MS", description = "Each client's time in a round.")
  private int runMillis = 700;

  @Option(
      names = "--modern-jdk",
      paramLabel = "DIR",
      description = "A JDK 21 or later, for the virtual threads.")
  private @Nullable Path modernJdk;

  @Option(names = "--jvm-option", description = "For each client's JVM, such as a profiler.")
  private List<String> jvmOptions = List.of();

  @Option(
      names = "--write",
      paramLabel = "PAGE",
      description = "Also puts the table into this page, and the chart beside it.")
  private @Nullable Path page;

  @Override
  public Integer call() throws Exception {
    Results results = new Results();
    for (Workload workload : workloads) {
      Path java = java(workload);
      if (java == null) {
        System.err.println("Skipping " + workload.label + ": it needs --modern-jdk.");
      } else if (workload.entrants.stream().anyMatch(entrants::contains)) {
        measure(workload, java, results);
        System.err.print(results.rows(workload));
      }
    }
    Page.publish(page, "speed", results.table());
    if (page != null) {
      Files.writeString(page.resolveSibling("benchmarks.svg"), Chart.draw(results));
    }
    return 0;
  }

  private void measure(Workload workload, Path java, Results results) throws Exception {
    List<AutoCloseable> started = new ArrayList<>();
    try {
      Map<Deployment, Target> targets = new EnumMap<>(Deployment.class);
      Map<Entrant, TrialProcess> trials = new LinkedHashMap<>();
      for (Entrant entrant : workload.entrants.stream().filter(entrants::contains).toList()) {
        Target target = targets.computeIfAbsent(entrant.deployment, kind -> kind.start(started));
        TrialProcess trial = new TrialProcess(java, jvmOptions, workload, entrant, target);
        started.add(trial);
        trials.put(entrant, trial);
        // In two parts, because the end of a run is a path that the compiler has to learn too.
        trial.run(warmUpMillis / 2);
        trial.run(warmUpMillis / 2);
      }
      for (int round = 0; round < rounds; round++) {
        round(workload, trials, targets.get(Deployment.PLAIN), results);
      }
    } finally {
      for (int i = started.size() - 1; i >= 0; i--) {
        started.get(i).close();
      }
    }
  }

  private void round(
      Workload workload, Map<Entrant, TrialProcess> trials, @Nullable Target plain, Results results)
      throws IOException, InterruptedException {
    int millis = runMillis / workload.turns();
    for (int turn = 0; turn < workload.turns(); turn++) {
      for (Map.Entry<Entrant, TrialProcess> trial : trials.entrySet()) {
        results.add(workload, trial.getKey().label, trial.getValue().run(millis));
      }
    }
    if (plain != null && trials.size() == workload.entrants.size()) {
      Yardstick.run(workload, plain)
          .ifPresent(sample -> results.add(workload, Yardstick.LABEL, sample));
    }
  }

  private @Nullable Path java(Workload workload) {
    Path home = Path.of(System.getProperty("java.home"));
    if (workload.style == Workload.Style.VIRTUAL_THREADS
        && Runtime.version().feature() < FIRST_WITH_VIRTUAL_THREADS) {
      home = modernJdk;
    }
    return home == null ? null : home.resolve("bin/java");
  }
}
