package dev.holdfast.cli.drill;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** Holds results against what Holdfast promises for each setting. */
final class Verdict {
  private static final Duration PROMOTION_TARGET = Duration.ofMillis(50);
  private static final Duration SILENCE_TARGET = Duration.ofSeconds(2);

  private record Row(Trial trial, Result result, Setting setting) {
    String where() {
      return trial.name() + ", " + setting.name();
    }
  }

  private final Topology topology;
  private final List<Row> rows = new ArrayList<>();
  private final List<Check> checks = new ArrayList<>();

  private Verdict(Topology topology) {
    this.topology = topology;
  }

  /** Each trial has a result for each setting, in order; the queue's has only its producer's. */
  static List<Check> of(Topology topology, List<Setting> settings, List<Trial> trials) {
    Verdict verdict = new Verdict(topology);
    for (Trial trial : trials) {
      for (int i = 0; i < trial.results().size(); i++) {
        Setting setting = trial.is(Fault.QUEUE) ? QueueDrill.SETTING : settings.get(i);
        verdict.rows.add(new Row(trial, trial.results().get(i), setting));
      }
    }
    verdict.judgeCounts();
    verdict.judgeTimes();
    trials.forEach(trial -> verdict.checks.addAll(trial.checks()));
    return List.copyOf(verdict.checks);
  }

  static boolean isKept(List<Check> checks) {
    return checks.stream().allMatch(Check::met);
  }

  private void judgeCounts() {
    none(
        "no write is lost to a primary that was being replaced",
        row -> true,
        result -> result.lost() - result.lostInCrash());
    none(
        "no durable write is lost, even in a crash",
        row -> row.setting().survivesCrashes(topology),
        Result::lost);
    none(
        "no write runs twice",
        // A queue delivers at least once.
        row -> row.setting().delivery() != Delivery.AT_LEAST_ONCE && !row.trial().is(Fault.QUEUE),
        Result::duplicated);
    none(
        "no call fails with exactly-once and durability",
        row -> row.setting().neverFails(topology),
        result -> result.failed() + result.failedReads());
    none(
        "a failed write says whether it ran, never wrongly",
        row -> true,
        result -> result.failedWithoutOutcome() + result.wrongOutcomes());
    none("every reply goes to the call that asked for it", row -> true, Result::wrongValues);
    none("writes resume after every fault", row -> true, result -> result.recovered() ? 0 : 1);
  }

  private void judgeTimes() {
    // A durable write must also wait until the other replica follows the new primary.
    List<Duration> promotions =
        rows.stream()
            .filter(row -> row.setting().durability().equals(Durability.NONE))
            .flatMap(row -> row.result().afterPromotion().stream())
            .toList();
    if (!promotions.isEmpty()) {
      Duration median = median(promotions);
      checks.add(
          new Check(
              "kill -9: writes resume within 50 ms of +promoted-slave",
              median.compareTo(PROMOTION_TARGET) < 0,
              list(promotions) + "; median " + Formats.time(median)));
    }
    List<Duration> recoveries =
        rows.stream()
            .filter(row -> row.trial().is(Fault.SILENT_DROP))
            .map(row -> row.result().recovery().orElse(Load.PATIENCE))
            .toList();
    if (!recoveries.isEmpty()) {
      checks.add(
          new Check(
              "silent drop: all writers recover within 2 s",
              Collections.max(recoveries).compareTo(SILENCE_TARGET) <= 0,
              list(recoveries)));
    }
  }

  /** Adds a check that the count is 0 wherever the promise is made, if it is made anywhere. */
  private void none(String claim, Predicate<Row> promised, ToLongFunction<Result> count) {
    if (rows.stream().anyMatch(promised)) {
      List<String> breaches =
          rows.stream()
              .filter(promised.and(row -> count.applyAsLong(row.result()) > 0))
              .map(row -> Formats.count(count.applyAsLong(row.result())) + " in " + row.where())
              .toList();
      checks.add(new Check(claim, breaches.isEmpty(), String.join("; ", breaches)));
    }
  }

  private static Duration median(List<Duration> times) {
    List<Duration> sorted = times.stream().sorted().toList();
    return sorted.get((sorted.size() - 1) / 2).plus(sorted.get(sorted.size() / 2)).dividedBy(2);
  }

  private static String list(List<Duration> times) {
    return times.stream().map(Formats::time).collect(Collectors.joining(", "));
  }
}
