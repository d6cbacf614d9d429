package dev.holdfast.cli.drill;

import dev.holdfast.Outcome;
import dev.holdfast.cli.drill.Write.Answer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** What became of one subject's calls under one fault. Immutable. */
public final class Result {
  private final String subject;
  private final Audit audit;
  private final Flow flow;
  private final Load.Reads reads;
  private final boolean recovered;
  private final Optional<String> firstFailure;

  Result(
      String subject,
      Audit audit,
      Flow flow,
      Load.Reads reads,
      boolean recovered,
      Optional<String> firstFailure) {
    this.subject = subject;
    this.audit = audit;
    this.flow = flow;
    this.reads = reads;
    this.recovered = recovered;
    this.firstFailure = firstFailure;
  }

  /** Returns the subject's name. */
  public String subject() {
    return subject;
  }

  /** Returns how many writes returned normally. */
  public long acknowledged() {
    return audit.count(Answer.ACKNOWLEDGED);
  }

  /** Returns how many acknowledged writes the final primary does not have. */
  public long lost() {
    return audit.lost();
  }

  /**
   * Returns the part of {@link #lost()} that a primary acknowledged just before it crashed, which
   * asynchronous replication allows. The rest went to a primary that was being replaced, or had
   * been.
   */
  public long lostInCrash() {
    return audit.lostInCrash();
  }

  /** Returns how many copies of ids the final primary has beyond the first. */
  public long duplicated() {
    return audit.duplicated();
  }

  /** Returns how many writes threw. */
  public long failed() {
    return audit.failed();
  }

  /** Returns how many failed writes had this outcome. A partly applied one counts as applied. */
  public long failed(Outcome outcome) {
    return outcome == Outcome.PARTLY_APPLIED ? 0 : audit.count(Answer.of(outcome));
  }

  /** Returns how many writes failed with no word on whether they ran. */
  public long failedWithoutOutcome() {
    return audit.count(Answer.UNTOLD);
  }

  /** Returns how many writes are there though "not applied", or missing though "applied". */
  public long wrongOutcomes() {
    return audit.wrongOutcomes();
  }

  /** Returns how many reads were made. */
  public long reads() {
    return reads.total();
  }

  /** Returns how many reads threw. */
  public long failedReads() {
    return reads.failed();
  }

  /** Returns how many reads gave another key's value, plus stored values that nobody wrote. */
  public long wrongValues() {
    return reads.wrong() + audit.strangers();
  }

  /** Returns the longest time in which no write was acknowledged. */
  public Duration longestPause() {
    return flow.longestPause();
  }

  /** Returns whether all writers reached the final primary within 20 s of the fault's end. */
  public boolean recovered() {
    return recovered;
  }

  /**
   * Returns the time from the fault until every writer had a new write acknowledged and kept. It is
   * empty if the client did not recover.
   */
  public Optional<Duration> recovery() {
    return recovered ? flow.recovery() : Optional.empty();
  }

  /**
   * Returns the time from {@code +promoted-slave} to the next write that was acknowledged and kept.
   * It is empty unless the primary of a Sentinel group was killed, and such a write came.
   */
  public Optional<Duration> afterPromotion() {
    return flow.afterPromotion();
  }

  /** Returns the first exception that a call threw, as text. */
  public Optional<String> firstFailure() {
    return firstFailure;
  }

  List<Write> suspects() {
    return audit.suspects();
  }

  Flow flow() {
    return flow;
  }
}
