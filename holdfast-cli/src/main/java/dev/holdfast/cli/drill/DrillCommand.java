package dev.holdfast.cli.drill;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.cli.CommonOptions;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.cli.Terminal;
import dev.holdfast.cli.drill.JsonReport.SoakJson;
import dev.holdfast.testkit.RedisBinary;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code holdfast drill}. */
@Command(
    name = "drill",
    header = "Break real servers under load, and show what survived.",
    description = {
      "Starts its own servers on loopback ports, writes unique ids through Holdfast while it"
          + " breaks them, and audits the ids on the final primary. It touches no other server."
          + " Unless you choose a setting, it runs the default and the strongest side by side."
    },
    exitCodeList = {
      "0:Every promise was kept.",
      "1:A promise was broken, or a target missed.",
      "2:The command line is wrong.",
      "6:The drill could not be carried out."
    },
    footer = {
      "  holdfast drill",
      "  holdfast drill --fault kill --runs 10",
      "  holdfast drill --fault lost-replies --delivery at-least-once",
      "  holdfast drill --delivery exactly-once --durability all:1 --json",
      "  holdfast drill --topology cluster",
      "  holdfast drill --soak 30m --seed 7"
    })
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
public final class DrillCommand implements Callable<Integer> {
  private static final int MESSAGES = 4_000;
  private static final int MAX_RUNS = 1_000;
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Duration SOAK_TIMEOUT = Duration.ofSeconds(60);

  @Option(
      names = "--fault",
      split = ",",
      paramLabel = "NAME",
      description = {
        "The faults to run. Default: all.",
        "Sentinel: failover, restart, freeze, kill, lost-replies, silent-drop, lag, queue.",
        "Cluster: kill, failover, reshard."
      })
  private List<Fault> faults = new ArrayList<>();

  @Option(names = "--topology", paramLabel = "NAME", description = "sentinel (default) or cluster.")
  private Topology topology = Topology.SENTINEL;

  @Option(
      names = "--delivery",
      paramLabel = "MODE",
      description = "at-most-once, at-least-once or exactly-once.")
  private @Nullable Delivery delivery;

  @Option(names = "--durability", paramLabel = "LEVEL", description = "none, replicas:N or all:N.")
  private @Nullable Durability durability;

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "The timeout of each call. Default: 15s, and 60s in a soak.")
  private @Nullable Duration timeout;

  @Option(names = "--no-direct-lane", description = "Send every call over the shared connection.")
  private boolean noDirectLane;

  @Option(names = "--runs", paramLabel = "N", description = "Run the faults N times. Default: 1.")
  private @Nullable Integer runs;

  @Option(
      names = "--messages",
      paramLabel = "N",
      description = "How many messages the queue gets. Default: " + MESSAGES + ".")
  private @Nullable Integer messages;

  @Option(
      names = "--soak",
      paramLabel = "DURATION",
      description = "Run random, overlapping faults for this long, and watch for leaks.")
  private @Nullable Duration soak;

  @Option(names = "--seed", paramLabel = "N", description = "The soak's seed. Default: random.")
  private @Nullable Long seed;

  @Mixin private CommonOptions options;

  /** Creates the command. Picocli then fills in its options. */
  public DrillCommand() {}

  @Override
  public Integer call() {
    checkOptions();
    try {
      return drill() ? ExitCode.OK : ExitCode.FAILED;
    } catch (RuntimeException e) {
      // Ctrl-C reaches the servers too, and their end is then no news.
      if (Waits.within(Duration.ofMillis(200), DrillCommand::isExiting)) {
        return ExitCode.ERROR;
      }
      throw e;
    }
  }

  private boolean drill() {
    long start = System.nanoTime();
    List<Setting> settings =
        settings().stream().map(each -> each.withDirectLane(!noDirectLane)).toList();
    List<Fault> plan =
        Collections.nCopies(runs == null ? 1 : runs, faults.isEmpty() ? topology.faults() : faults)
            .stream()
            .flatMap(List::stream)
            .toList();
    String server = RedisBinary.get().product() + " " + RedisBinary.get().version();
    Terminal terminal = options.terminal();
    // With --json the progress goes to standard error.
    TextReport report =
        new TextReport(
            options.json()
                ? new Terminal(terminal.err(), terminal.err(), Map.of(), false)
                : terminal,
            plan.size());
    List<Setting> shown = new ArrayList<>(settings);
    if (soak == null && plan.contains(Fault.QUEUE)) {
      shown.add(QueueDrill.SETTING);
    }
    report.introduce(topology, server, shown);
    List<Trial> trials;
    SoakJson rounds = null;
    if (soak == null) {
      report.explainCharts();
      trials =
          new Drill(topology, settings, messages == null ? MESSAGES : messages, report).run(plan);
    } else {
      long chosen = seed == null ? ThreadLocalRandom.current().nextInt(1_000_000) : seed;
      List<Soak.Lap> laps = new ArrayList<>();
      Consumer<Soak.Lap> show = report::lap;
      report.beganSoak(soak, chosen);
      trials = List.of(Soak.run(topology, settings, soak, chosen, show.andThen(laps::add)));
      rounds = SoakJson.of(chosen, laps);
      if (laps.size() < Usage.MIN_SAMPLES) {
        terminal.note("Leaks were not judged: that takes " + Usage.MIN_SAMPLES + " rounds.");
      }
    }
    List<Check> checks = Verdict.of(topology, settings, trials);
    if (options.json()) {
      terminal.printJson(JsonReport.of(topology, server, shown, trials, checks, rounds));
    } else {
      report.conclude(trials, checks, Duration.ofNanos(System.nanoTime() - start));
    }
    return Verdict.isKept(checks);
  }

  private List<Setting> settings() {
    Duration limit = Objects.requireNonNullElse(timeout, soak == null ? TIMEOUT : SOAK_TIMEOUT);
    if (delivery == null && durability == null) {
      return List.of(Setting.standard(limit), Setting.strongest(limit));
    }
    return List.of(
        new Setting(
            "chosen",
            Objects.requireNonNullElse(delivery, Delivery.AT_MOST_ONCE),
            Objects.requireNonNullElse(durability, Durability.NONE),
            limit));
  }

  private void checkOptions() {
    Drill.checkFaults(topology, faults);
    require(soak != null || seed == null, "--seed needs --soak.");
    require(
        soak == null || (faults.isEmpty() && runs == null && messages == null),
        "A soak draws its own faults, and takes no --fault, --runs or --messages.");
    require(soak == null || !soak.isZero(), "--soak must be longer than 0.");
    require(timeout == null || !timeout.isZero(), "--timeout must be longer than 0.");
    require(runs == null || (runs >= 1 && runs <= MAX_RUNS), "--runs must be from 1 to 1000.");
    require(messages == null || messages >= 1_000, "--messages must be at least 1000.");
    require(
        durability == null || durability.minReplicas() <= topology.replicas(),
        "--durability asks for more replicas than the "
            + topology.replicas()
            + " of a primary here.");
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  private static boolean isExiting() {
    try {
      return Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
    } catch (IllegalStateException shutdownInProgress) {
      return true;
    }
  }
}
