package dev.holdfast.benchmarks.faults;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.benchmarks.Page;
import dev.holdfast.cli.drill.Drill;
import dev.holdfast.cli.drill.Fault;
import dev.holdfast.cli.drill.Result;
import dev.holdfast.cli.drill.Subject;
import dev.holdfast.cli.drill.Topology;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Puts all clients through each fault side by side, so that they meet the very same one. */
@Command(
    name = "faults",
    mixinStandardHelpOptions = true,
    description = "Runs the drill's Sentinel faults against every client.")
public final class FaultsCommand implements Callable<Integer> {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  @Option(names = "--faults", split = ",", description = "All but the queue by default.")
  private List<Fault> faults =
      Topology.SENTINEL.faults().stream().filter(fault -> fault != Fault.QUEUE).toList();

  @Option(
      names = "--write",
      paramLabel = "PAGE",
      description = "Also puts the table into this page.")
  private @Nullable Path page;

  @Override
  public Integer call() throws IOException {
    System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "off");
    List<Subject> subjects = new ArrayList<>();
    subjects.add(Subject.holdfast("Holdfast", Delivery.AT_MOST_ONCE, Durability.NONE, TIMEOUT));
    // It trades time for failures, so it keeps its default timeout.
    subjects.add(
        Subject.holdfast(
            "Holdfast, strongest",
            Delivery.EXACTLY_ONCE,
            Durability.allReplicas(1),
            Duration.ofSeconds(15)));
    for (Peer peer : Peer.values()) {
      subjects.add(peer.subject(TIMEOUT));
    }
    StringBuilder table =
        new StringBuilder(
            Page.header(
                List.of(
                    "Fault",
                    "Client",
                    "Acknowledged",
                    "Lost",
                    "Duplicated",
                    "Failed",
                    "Recovery ms",
                    "After promotion ms")));
    for (Fault fault : faults) {
      System.err.println(fault + ": " + fault.description());
      String name = fault.description();
      for (Result result : Drill.run(Topology.SENTINEL, fault, subjects)) {
        table.append(row(name, result));
        name = "";
      }
    }
    Page.publish(page, "faults", table.toString());
    return 0;
  }

  private static String row(String fault, Result result) {
    return Page.row(
        List.of(
            fault,
            result.subject(),
            count(result.acknowledged()),
            count(result.lost()),
            count(result.duplicated()),
            count(result.failed()),
            result.recovery().map(time -> count(time.toMillis())).orElse("not in 20 s"),
            result.afterPromotion().map(time -> count(time.toMillis())).orElse("")));
  }

  private static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
