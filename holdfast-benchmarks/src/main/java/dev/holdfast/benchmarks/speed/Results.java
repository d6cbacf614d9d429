package dev.holdfast.benchmarks.speed;

import dev.holdfast.benchmarks.Page;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** The samples of one run, by workload and by client. */
final class Results {
  private final Map<Workload, Map<String, List<Sample>>> samples = new EnumMap<>(Workload.class);

  void add(Workload workload, String client, Sample sample) {
    samples
        .computeIfAbsent(workload, w -> new LinkedHashMap<>())
        .computeIfAbsent(client, c -> new ArrayList<>())
        .add(sample);
  }

  Set<Workload> workloads() {
    return samples.keySet();
  }

  /** Returns the median rate, or NaN if the client did not run. */
  double rate(Workload workload, String client) {
    List<Sample> runs = clients(workload).get(client);
    return runs == null ? Double.NaN : Sample.median(runs, Sample::rate);
  }

  String table() {
    StringBuilder table =
        new StringBuilder(
            Page.header(
                List.of(
                    "Workload",
                    "Client",
                    "1,000/s",
                    "Range",
                    "First ÷ this",
                    "p50 µs",
                    "p99 µs",
                    "CPU µs",
                    "Bytes")));
    workloads().forEach(workload -> table.append(rows(workload)));
    return table.toString();
  }

  String rows(Workload workload) {
    StringBuilder rows = new StringBuilder();
    double first = rate(workload, clients(workload).keySet().iterator().next());
    clients(workload)
        .forEach(
            (client, runs) -> {
              DoubleSummaryStatistics rates =
                  runs.stream().mapToDouble(Sample::rate).summaryStatistics();
              double rate = rate(workload, client);
              boolean leads = rows.isEmpty();
              rows.append(
                  Page.row(
                      List.of(
                          leads ? workload.label : "",
                          client,
                          number(rate / 1e3),
                          number(rates.getMin() / 1e3) + "–" + number(rates.getMax() / 1e3),
                          leads ? "" : String.format(Locale.ROOT, "%.2f", first / rate),
                          median(runs, Sample::p50Micros),
                          median(runs, Sample::p99Micros),
                          median(runs, Sample::cpuMicros),
                          median(runs, Sample::bytes))));
            });
    return rows.toString();
  }

  static String number(double value) {
    return Double.isNaN(value)
        ? ""
        : String.format(Locale.ROOT, value < 10 ? "%.2f" : value < 100 ? "%.1f" : "%,.0f", value);
  }

  private Map<String, List<Sample>> clients(Workload workload) {
    return samples.getOrDefault(workload, Map.of());
  }

  private static String median(List<Sample> runs, ToDoubleFunction<Sample> figure) {
    return number(Sample.median(runs, figure));
  }
}
