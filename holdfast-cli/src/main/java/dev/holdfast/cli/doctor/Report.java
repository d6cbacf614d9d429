package dev.holdfast.cli.doctor;

import dev.holdfast.Address;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The facts, judged. A check has passed only if it saw all that it needs and found nothing. */
record Report(Facts facts, List<Finding> findings, List<Skip> skipped, List<Check> passed) {
  /** A problem. Its id is stable, for scripts. */
  record Finding(
      Severity severity, String id, Check check, String problem, String fix, List<Address> where) {}

  /** A check that could not be made, or not everywhere. */
  record Skip(Check check, String reason, List<Address> where) {}

  static Report of(Facts facts) {
    List<Finding> findings = new ArrayList<>();
    List<Skip> skipped = new ArrayList<>();
    List<Check> passed = new ArrayList<>();
    for (Check check : Check.values()) {
      if (!check.appliesTo(facts.layout())) {
        continue;
      }
      Notes notes = new Notes(check);
      check.rule().accept(facts, notes);
      String gap = facts.gap();
      if (gap != null && check.needsEveryNode()) {
        notes.skip(gap);
      }
      findings.addAll(notes.findings());
      skipped.addAll(notes.skips());
      if (notes.findings().isEmpty() && notes.skips().isEmpty()) {
        passed.add(check);
      }
    }
    findings.sort(Comparator.comparing(Finding::severity));
    return new Report(facts, findings, skipped, passed);
  }

  boolean reaches(Severity severity) {
    return findings.stream().anyMatch(finding -> finding.severity().compareTo(severity) <= 0);
  }

  /** Answers the question "will I lose data in a failover?". */
  String verdict() {
    if (reaches(Severity.CRITICAL)) {
      return "You may, or the failover may not work. Mend the critical findings first.";
    }
    if (reaches(Severity.WARNING)) {
      return "You may lose more than you have to. See the warnings.";
    }
    if (!skipped.isEmpty()) {
      return "Cannot tell: nothing was found, but some checks were skipped.";
    }
    return "Only writes that had not reached the promoted replica. Use Durability to wait for them.";
  }
}
