package dev.holdfast.cli.drill;

import dev.holdfast.Outcome;
import dev.holdfast.cli.Converters;
import dev.holdfast.cli.drill.Trial.Mark;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The shape of {@code --json}. The names of these components are its field names. */
record JsonReport(
    boolean kept,
    String topology,
    String server,
    List<SettingJson> settings,
    List<TrialJson> faults,
    List<Check> checks,
    @Nullable SoakJson soak) {

  record SettingJson(String name, String delivery, String durability, long timeoutMillis) {
    static SettingJson of(Setting setting) {
      return new SettingJson(
          setting.name(),
          Converters.name(setting.delivery()),
          setting.durability().toString(),
          setting.timeout().toMillis());
    }
  }

  record TrialJson(String fault, List<MarkJson> timeline, List<ResultJson> results) {
    static TrialJson of(Trial trial) {
      return new TrialJson(
          trial.name(),
          trial.timeline().stream().map(mark -> MarkJson.of(trial, mark)).toList(),
          trial.results().stream().map(result -> ResultJson.of(trial, result)).toList());
    }
  }

  record MarkJson(long atMillis, String event) {
    static MarkJson of(Trial trial, Mark mark) {
      return new MarkJson(trial.sinceHit(mark.time()).toMillis(), mark.text());
    }
  }

  record WriteJson(long id, long startMillis, long endMillis, String answer) {
    static WriteJson of(Trial trial, Write write) {
      return new WriteJson(
          write.id(),
          trial.sinceHit(write.start()).toMillis(),
          trial.sinceHit(write.end()).toMillis(),
          Converters.name(write.answer()));
    }
  }

  record FailedJson(long notApplied, long applied, long unknown, long withoutOutcome) {}

  record ResultJson(
      String setting,
      long acknowledged,
      long lost,
      long lostInCrash,
      long duplicated,
      FailedJson failed,
      long wrongOutcomes,
      long reads,
      long failedReads,
      long wrongValues,
      long longestPauseMillis,
      @Nullable Long recoveryMillis,
      @Nullable Long afterPromotionMillis,
      @Nullable String firstFailure,
      List<WriteJson> suspects) {
    static ResultJson of(Trial trial, Result result) {
      return new ResultJson(
          result.subject(),
          result.acknowledged(),
          result.lost(),
          result.lostInCrash(),
          result.duplicated(),
          new FailedJson(
              result.failed(Outcome.NOT_APPLIED),
              result.failed(Outcome.APPLIED),
              result.failed(Outcome.UNKNOWN),
              result.failedWithoutOutcome()),
          result.wrongOutcomes(),
          result.reads(),
          result.failedReads(),
          result.wrongValues(),
          result.longestPause().toMillis(),
          result.recovery().map(Duration::toMillis).orElse(null),
          result.afterPromotion().map(Duration::toMillis).orElse(null),
          result.firstFailure().orElse(null),
          result.suspects().stream().map(write -> WriteJson.of(trial, write)).toList());
    }
  }

  record SoakJson(long seed, List<LapJson> rounds) {
    static SoakJson of(long seed, List<Soak.Lap> laps) {
      return new SoakJson(seed, laps.stream().map(LapJson::of).toList());
    }
  }

  record LapJson(long atMillis, List<String> faults, Usage usage) {
    static LapJson of(Soak.Lap lap) {
      return new LapJson(lap.began().toMillis(), lap.faults(), lap.usage());
    }
  }

  static JsonReport of(
      Topology topology,
      String server,
      List<Setting> settings,
      List<Trial> trials,
      List<Check> checks,
      @Nullable SoakJson soak) {
    return new JsonReport(
        Verdict.isKept(checks),
        topology.toString(),
        server,
        settings.stream().map(SettingJson::of).toList(),
        trials.stream().map(TrialJson::of).toList(),
        checks,
        soak);
  }
}
