package dev.holdfast.internal.queue;

import static java.util.stream.Collectors.joining;

import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.ServerErrorException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Lua;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Builds the commands of one queue. Immutable. */
final class QueueCommands {
  /** The most messages that one script takes or moves, so that it never holds the server long. */
  static final int BATCH = 1000;

  private static final Lua EXCHANGE = load("types.lua", "common.lua", "exchange.lua");
  private static final Lua TAKEOVER = load("types.lua", "common.lua", "takeover.lua");
  private static final Lua RENEW = load("renew.lua");
  private static final Lua MOVE = load("types.lua", "move.lua");
  private static final Lua COUNT = load("types.lua", "count.lua");

  /**
   * What an exchange asks for.
   *
   * @param sequence rises with each call, so that one that arrives late changes nothing
   * @param want how many messages to deliver
   * @param join whether to open the lease if there is none
   * @param stay whether to keep the lease even with no message in flight
   * @param survey whether to name the holders whose leases have run out
   */
  record Ask(long sequence, int want, boolean join, boolean stay, boolean survey) {}

  private final QueueKeys keys;
  private final QueueSettings settings;

  QueueCommands(QueueKeys keys, QueueSettings settings) {
    this.keys = keys;
    this.settings = settings;
  }

  Command<Reply> exchange(byte[] processing, Ask ask, Collection<Job> known) {
    Command<Reply> command =
        onAllKeys(EXCHANGE, processing)
            .arg(ask.sequence())
            .arg(settings.lease().toMillis())
            .arg(settings.maxAttempts())
            .arg(ask.want())
            .arg(flag(ask.join()))
            .arg(flag(ask.stay()))
            .arg(flag(ask.survey()));
    known.forEach(job -> command.arg(job.receipt).arg(job.fate));
    return command;
  }

  Command<Reply> takeOver(byte[] processing, boolean steady) {
    return onAllKeys(TAKEOVER, processing)
        .arg(settings.lease().toMillis())
        .arg(settings.maxAttempts())
        .arg(flag(steady));
  }

  Command<Reply> renew(byte[] processing) {
    return script(Command.write("EVALSHA"), RENEW, keys.leases)
        .arg(processing)
        .arg(settings.lease().toMillis());
  }

  /** Ends when the list has a message, and changes nothing: so no hold and no WAIT applies. */
  Command<Reply> awaitMessage() {
    long millis = settings.readTime().toMillis();
    return Command.read("BLMOVE")
        .key(keys.list)
        .key(keys.list)
        .arg("RIGHT")
        .arg("RIGHT")
        .arg(millis / 1000.0)
        .blocking(millis);
  }

  /** The newest goes first, so that the oldest ends up at the head of the queue. */
  Command<Reply> adoptLeftovers() {
    return move(keys.leftovers, "LEFT", "RIGHT", BATCH);
  }

  Command<Reply> requeueDead(long count) {
    return move(keys.dead, "RIGHT", "LEFT", count);
  }

  Command<Reply> count() {
    return script(Command.read("EVALSHA"), COUNT, keys.list, keys.retries, keys.state, keys.dead);
  }

  /** Returns the parts of a script's reply, of which the first is a word, or throws its refusal. */
  static List<Reply> accepted(Reply reply) {
    List<Reply> parts = reply.asList();
    String code = parts.get(0).asString();
    String format =
        switch (code) {
          case "WRONGTYPE" ->
              "The key %s holds a %s, but must be a %s. Remove or"
                  + " rename it, or listen to another list.";
          case "VERSION" ->
              "The key %s is in format %s, and this release of Holdfast"
                  + " knows format 1. Upgrade it.";
          default -> null;
        };
    if (format == null) {
      return parts;
    }
    Object[] details = parts.stream().skip(1).map(p -> QueueKeys.text(p.asBytes())).toArray();
    throw new ServerErrorException(format.formatted(details), Outcome.NOT_APPLIED, code);
  }

  private Command<Reply> move(byte[] source, String from, String to, long count) {
    return script(Command.write("EVALSHA"), MOVE, source, keys.list, keys.state)
        .arg(from)
        .arg(to)
        .arg(count);
  }

  private Command<Reply> onAllKeys(Lua lua, byte[] processing) {
    return script(
        Command.write("EVALSHA"),
        lua,
        keys.list,
        processing,
        keys.leases,
        keys.state,
        keys.retries,
        keys.dead);
  }

  private static Command<Reply> script(Command<Reply> command, Lua lua, byte[]... keys) {
    command.script(lua.source()).arg(lua.sha1()).arg(keys.length);
    for (byte[] key : keys) {
      command.key(key);
    }
    return command;
  }

  private static String flag(boolean on) {
    return on ? "1" : "0";
  }

  private static Lua load(String... parts) {
    String source =
        Stream.of(parts)
            .map(part -> Lua.load(QueueCommands.class, part).source())
            .collect(joining("\n"));
    return new Lua(source, Lua.sha1(source));
  }
}
