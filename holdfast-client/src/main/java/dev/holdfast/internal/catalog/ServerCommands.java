package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.requireSome;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.TEXT;
import static dev.holdfast.internal.command.Decoders.mapOf;
import static dev.holdfast.internal.command.Decoders.pairOf;

import dev.holdfast.Reply;
import dev.holdfast.command.FlushMode;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoders;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;

/** The commands on a server as a whole that applications use. */
@Catalog
public final class ServerCommands {

  private ServerCommands() {}

  /** Returns {@code PONG}. */
  public static Command<String> ping() {
    return Command.read("PING").returning(TEXT);
  }

  /** Returns {@code message}, by way of the server. */
  public static <K, V> Command<V> echo(Codecs<K, V> c, V message) {
    return Command.read("ECHO").value(c.values(), message).returning(c.value);
  }

  /** Returns the server's usual facts and counters by name, such as {@code redis_version}. */
  public static Command<Map<String, String>> info() {
    return Command.read("INFO").returning(ServerCommands::facts);
  }

  /**
   * Returns the facts and counters of one section, such as {@code replication}, or {@code
   * everything}.
   */
  public static Command<Map<String, String>> info(String section) {
    return info().arg(section);
  }

  /** Returns the time on the server's clock. */
  public static Command<Instant> time() {
    return Command.read("TIME")
        .returning(
            pairOf(LONG, LONG, (seconds, micros) -> Instant.ofEpochSecond(seconds, micros * 1000)));
  }

  /** Returns the number of keys in the database. */
  public static Command<Long> dbsize() {
    return Command.read("DBSIZE").returning(LONG);
  }

  /** Returns the settings whose names match a glob {@code pattern}. */
  public static Command<Map<String, String>> configGet(String pattern) {
    return Command.read("CONFIG").arg("GET").arg(pattern).returning(mapOf(TEXT, TEXT));
  }

  /** Changes a setting until the server restarts. */
  public static Command<Void> configSet(String name, String value) {
    return Command.write("CONFIG").arg("SET").arg(name).arg(value).returning(OK);
  }

  /** Changes all of the settings or none. More than one needs Redis 7.0. */
  public static Command<Void> configSet(Map<String, String> settings) {
    Command<Reply> command = Command.write("CONFIG").arg("SET");
    requireSome(command, settings.keySet(), "setting");
    settings.forEach((name, value) -> command.arg(name).arg(value));
    return command.returning(OK);
  }

  /** Sets the counters of {@code info} back to zero. */
  public static Command<Void> configResetstat() {
    return Command.write("CONFIG").arg("RESETSTAT").returning(OK);
  }

  /** Deletes every key of the database. */
  public static Command<Void> flushdb() {
    return Command.write("FLUSHDB").returning(OK);
  }

  /** Deletes every key of the database, and frees the memory as {@code mode} says. */
  public static Command<Void> flushdb(FlushMode mode) {
    return flushdb().arg(mode.name());
  }

  /** Deletes every key of every database. */
  public static Command<Void> flushall() {
    return Command.write("FLUSHALL").returning(OK);
  }

  /** Deletes every key of every database, and frees the memory as {@code mode} says. */
  public static Command<Void> flushall(FlushMode mode) {
    return flushall().arg(mode.name());
  }

  /** Returns when the server last saved its data to disk, or else when it started. */
  public static Command<Instant> lastsave() {
    return Command.read("LASTSAVE").returning(reply -> Instant.ofEpochSecond(reply.asLong()));
  }

  private static Map<String, String> facts(Reply reply) {
    Map<String, String> facts = new LinkedHashMap<>();
    for (String line : Decoders.text(reply).lines().toList()) {
      int colon = line.indexOf(':');
      if (colon > 0 && !line.startsWith("#")) {
        facts.put(line.substring(0, colon), line.substring(colon + 1));
      }
    }
    return facts;
  }
}
