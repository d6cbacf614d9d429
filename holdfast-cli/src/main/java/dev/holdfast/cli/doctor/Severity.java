package dev.holdfast.cli.doctor;

/** How much a finding matters, the worst first. */
enum Severity {
  /** Something is broken now, or one ordinary event would lose data or stop a failover. */
  CRITICAL,
  /** It widens what a failover can lose, or leaves no margin. */
  WARNING,
  /** It is worth knowing, and may well be intended. */
  NOTE
}
