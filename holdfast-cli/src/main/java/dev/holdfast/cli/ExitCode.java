package dev.holdfast.cli;

import dev.holdfast.Outcome;

/** What the process tells its caller. A code means the same in every subcommand. */
public final class ExitCode {
  /** All went well. */
  public static final int OK = 0;

  /** A check was made, and it failed. */
  public static final int FAILED = 1;

  /** The command line is wrong, and nothing was done. */
  public static final int USAGE = 2;

  /** The command changed nothing. It is not 1, which a JVM that crashes also gives. */
  public static final int NOT_APPLIED = 3;

  /** The command may or may not have run. */
  public static final int UNKNOWN = 4;

  /** The command failed after some or all of it had run. */
  public static final int APPLIED = 5;

  /** The work could not be done, or not all of it. */
  public static final int ERROR = 6;

  private ExitCode() {}

  /** Returns the code of a call that failed. */
  public static int of(Outcome outcome) {
    return switch (outcome) {
      case NOT_APPLIED -> NOT_APPLIED;
      case UNKNOWN -> UNKNOWN;
      case APPLIED, PARTLY_APPLIED -> APPLIED;
    };
  }
}
