package dev.holdfast.cli.drill;

import dev.holdfast.cli.drill.Write.Answer;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Sets what callers were told against what the servers kept. Not thread-safe. */
final class Audit {
  private final Census truth;
  private final List<Crash> crashes;
  private final Map<Answer, Long> answers = new EnumMap<>(Answer.class);
  private long lost;
  private long lostInCrash;
  private long wrongOutcomes;

  Audit(Census truth, List<Crash> crashes) {
    this.truth = truth;
    this.crashes = crashes;
  }

  void add(Write write) {
    answers.merge(write.answer(), 1L, Long::sum);
    boolean kept = truth.has(write.id());
    if (write.isAcknowledged() && !kept) {
      lost++;
      if (crashes.stream().anyMatch(crash -> crash.explains(write))) {
        lostInCrash++;
      }
    } else if (write.answer() == (kept ? Answer.NOT_APPLIED : Answer.APPLIED)) {
      wrongOutcomes++;
    }
  }

  long count(Answer answer) {
    return answers.getOrDefault(answer, 0L);
  }

  long failed() {
    return answers.values().stream().mapToLong(n -> n).sum() - count(Answer.ACKNOWLEDGED);
  }

  long lost() {
    return lost;
  }

  long lostInCrash() {
    return lostInCrash;
  }

  long duplicated() {
    return truth.surplus();
  }

  long wrongOutcomes() {
    return wrongOutcomes;
  }

  long strangers() {
    return truth.strangers();
  }
}
