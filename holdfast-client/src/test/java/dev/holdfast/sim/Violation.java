package dev.holdfast.sim;

/** A rule that a schedule has broken. */
final class Violation extends RuntimeException {
  final Rule rule;

  Violation(Rule rule, String detail) {
    super(rule + ": " + detail);
    this.rule = rule;
  }
}
