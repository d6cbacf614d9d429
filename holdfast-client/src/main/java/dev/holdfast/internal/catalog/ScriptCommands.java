package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.each;
import static dev.holdfast.internal.command.Decoders.BOOLEANS;
import static dev.holdfast.internal.command.Decoders.OK;
import static dev.holdfast.internal.command.Decoders.TEXT;
import static dev.holdfast.internal.command.Decoders.listOf;

import dev.holdfast.Codec;
import dev.holdfast.Reply;
import dev.holdfast.Script;
import dev.holdfast.command.FunctionRestorePolicy;
import dev.holdfast.command.LibraryInfo;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import dev.holdfast.internal.command.Untyped;
import java.util.Collection;
import java.util.List;

/** Commands that run and manage Lua scripts and functions. */
@Catalog
public final class ScriptCommands {

  private ScriptCommands() {}

  /**
   * Runs {@code script} by its hash, and sends its source wherever that is unknown. Each argument
   * is a {@code String}, a {@code byte[]}, a number, or a collection of those.
   */
  public static <K, V> Command<Reply> eval(
      Codecs<K, V> c, Script script, List<? extends K> keys, Object... arguments) {
    return evalsha(c, script.sha1(), keys, arguments).script(script.source());
  }

  /**
   * Runs a {@code script} that only reads, so that it can be retried, and can run on a replica.
   * Redis 6.2 does not check that it only reads.
   */
  public static <K, V> Command<Reply> evalRo(
      Codecs<K, V> c, Script script, List<? extends K> keys, Object... arguments) {
    return evalshaRo(c, script.sha1(), keys, arguments).script(script.source());
  }

  /**
   * Sends and runs Lua {@code source}. For a script that runs often, a {@code Script} saves sending
   * it each time.
   */
  public static <K, V> Command<Reply> eval(
      Codecs<K, V> c, String source, List<? extends K> keys, Object... arguments) {
    return invoke(Command.write("EVAL").arg(source), c, keys, arguments);
  }

  /** Sends and runs Lua {@code source} that only reads. Needs Redis 7.0. */
  public static <K, V> Command<Reply> evalRo(
      Codecs<K, V> c, String source, List<? extends K> keys, Object... arguments) {
    return invoke(Command.read("EVAL_RO").arg(source), c, keys, arguments);
  }

  /** Runs a script that the server has by its hash, or fails with {@code NOSCRIPT}. */
  public static <K, V> Command<Reply> evalsha(
      Codecs<K, V> c, String sha1, List<? extends K> keys, Object... arguments) {
    return invoke(Command.write("EVALSHA").arg(sha1), c, keys, arguments);
  }

  /** Runs a script that only reads by its hash, or fails with {@code NOSCRIPT}. Needs Redis 7.0. */
  public static <K, V> Command<Reply> evalshaRo(
      Codecs<K, V> c, String sha1, List<? extends K> keys, Object... arguments) {
    return invoke(Command.read("EVALSHA_RO").arg(sha1), c, keys, arguments);
  }

  /** Gives the server a script, which it may forget at any time, and returns its hash. */
  public static Command<String> scriptLoad(String source) {
    return Command.write("SCRIPT").arg("LOAD").arg(source).returning(TEXT);
  }

  /** Returns, in order, whether the server has a script with each hash. */
  public static Command<List<Boolean>> scriptExists(Collection<String> hashes) {
    return each(Command.read("SCRIPT").arg("EXISTS"), Codec.STRING, hashes, "hash")
        .returning(BOOLEANS);
  }

  /** Makes the server forget all scripts. */
  public static Command<Void> scriptFlush() {
    return Command.write("SCRIPT").arg("FLUSH").returning(OK);
  }

  /** Calls a function of a loaded library, with arguments as for {@code eval}. Needs Redis 7.0. */
  public static <K, V> Command<Reply> fcall(
      Codecs<K, V> c, String function, List<? extends K> keys, Object... arguments) {
    return invoke(Command.write("FCALL").arg(function), c, keys, arguments);
  }

  /** Calls a function that is flagged {@code no-writes}, as a read. Needs Redis 7.0. */
  public static <K, V> Command<Reply> fcallRo(
      Codecs<K, V> c, String function, List<? extends K> keys, Object... arguments) {
    return invoke(Command.read("FCALL_RO").arg(function), c, keys, arguments);
  }

  /** Loads a library that is not yet there, and returns its name. Needs Redis 7.0. */
  public static Command<String> functionLoad(String source) {
    return Command.write("FUNCTION").arg("LOAD").arg(source).returning(TEXT);
  }

  /** Loads a library in place of any with the same name, and returns that name. Needs Redis 7.0. */
  public static Command<String> functionLoadReplace(String source) {
    return Command.write("FUNCTION").arg("LOAD").arg("REPLACE").arg(source).returning(TEXT);
  }

  /** Deletes a library, which must exist. Needs Redis 7.0. */
  public static Command<Void> functionDelete(String library) {
    return Command.write("FUNCTION").arg("DELETE").arg(library).returning(OK);
  }

  /** Deletes all libraries. Needs Redis 7.0. */
  public static Command<Void> functionFlush() {
    return Command.write("FUNCTION").arg("FLUSH").returning(OK);
  }

  /** Describes the loaded libraries. Needs Redis 7.0. */
  public static Command<List<LibraryInfo>> functionList() {
    return Command.read("FUNCTION")
        .arg("LIST")
        .arg("WITHCODE")
        .returning(listOf(ScriptCommands::library));
  }

  /** Returns all libraries in the form that {@code functionRestore} takes. Needs Redis 7.0. */
  public static Command<byte[]> functionDump() {
    return Command.read("FUNCTION").arg("DUMP").returning(Reply::asBytes);
  }

  /** Loads the libraries in the result of {@code functionDump}. Needs Redis 7.0. */
  public static Command<Void> functionRestore(byte[] dump, FunctionRestorePolicy policy) {
    return Command.write("FUNCTION").arg("RESTORE").arg(dump).arg(policy.name()).returning(OK);
  }

  private static <K> Command<Reply> invoke(
      Command<Reply> command, Codecs<K, ?> c, List<? extends K> keys, Object[] arguments) {
    command.script().arg(keys.size());
    for (K key : keys) {
      command.key(c.keys(), key);
    }
    for (Object argument : arguments) {
      if (argument instanceof Collection<?> several) {
        several.forEach(each -> Untyped.add(command, each));
      } else {
        Untyped.add(command, argument);
      }
    }
    return command;
  }

  private static LibraryInfo library(Reply reply) {
    Fields fields = new Fields(reply);
    Decoder<String> name = function -> new Fields(function).get("name", TEXT);
    return new LibraryInfo(
        fields.get("library_name", TEXT),
        fields.get("engine", TEXT),
        fields.get("functions", listOf(name)),
        fields.get("library_code", TEXT));
  }
}
