package dev.holdfast.cli.drill;

import dev.holdfast.cli.drill.Write.Answer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Sets what callers were told against what the servers kept. Not thread-safe. */
final class Audit {
  private static final int MAX_SUSPECTS = 20;

  private final List<Write> suspects = new ArrayList<>();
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
      } else {
        suspect(write);
      }
    } else if (write.answer() == (kept ? Answer.NOT_APPLIED : Answer.APPLIED)) {
      wrongOutcomes++;
      suspect(write);
    }
    if (truth.hasTwice(write.id())) {
      suspect(write);
    }
  }

  /** The first few writes that were duplicated, misreported, or lost with no crash to blame. */
  List<Write> suspects() {
    return List.copyOf(suspects);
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

  private void suspect(Write write) {
    if (suspects.size() < MAX_SUSPECTS) {
      suspects.add(write);
    }
  }
}
