package dev.holdfast.command;

import dev.holdfast.internal.command.Times;
import java.time.Duration;
import java.util.List;

/**
 * Where {@code migrate} sends keys. By default it deletes them here, and overwrites nothing there.
 * Immutable.
 */
public final class MigrateOptions extends CommandOptions {
  private static final int TARGET = 0;
  private static final int COPY = 1;
  private static final int REPLACE = 2;
  private static final int AUTH = 3;
  private static final MigrateOptions DEFAULTS = new MigrateOptions(List.of());

  private MigrateOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Names the other server, and the longest that it may stay silent. */
  public static MigrateOptions of(String host, int port, int database, Duration timeout) {
    return new MigrateOptions(
        DEFAULTS.with(TARGET, host, port, "", database, Times.positiveMillis(timeout)));
  }

  /** Keeps the keys here too. */
  public MigrateOptions copy() {
    return new MigrateOptions(with(COPY, "COPY"));
  }

  /** Overwrites keys there. */
  public MigrateOptions replace() {
    return new MigrateOptions(with(REPLACE, "REPLACE"));
  }

  /** Logs in there with a password. */
  public MigrateOptions auth(String password) {
    return new MigrateOptions(with(AUTH, "AUTH", password));
  }

  /** Logs in there as a user. */
  public MigrateOptions auth(String username, String password) {
    return new MigrateOptions(with(AUTH, "AUTH2", username, password));
  }

  /** Describes the options, without the credentials. */
  @Override
  public String toString() {
    return "MigrateOptions" + new MigrateOptions(with(AUTH)).arguments();
  }
}
