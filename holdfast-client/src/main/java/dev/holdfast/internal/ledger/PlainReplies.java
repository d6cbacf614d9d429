package dev.holdfast.internal.ledger;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Undoes what a trip through Lua does to a reply. The guard runs commands in RESP2, because in
 * RESP3 a null cuts an array short.
 */
public final class PlainReplies {
  /** What Redis 6.2 puts before an error from inside a script. */
  private static final Pattern POSITION =
      Pattern.compile("^(ERR )?(Error running script [^:]*: )?(@?user_script: ?\\d+: )+-?");

  private static final Pattern CODE = Pattern.compile("[A-Z]+( .*)?", Pattern.DOTALL);
  private static final Pattern ACL =
      Pattern.compile("(ERR )?(The user executing the script can't|ACL failure in script)");
  private static final Pattern MIGRATED =
      Pattern.compile(
          "(ERR S|Lua s)cript attempted to access a non local key"
              + "|(ERR )?Unable to execute command \\S+ in script because undeclared keys");

  private PlainReplies() {}

  public static Reply of(Command<?> command, Reply reply, boolean resp3) {
    if (reply instanceof Reply.Failure error) {
      return command.isScript() ? error : error(error);
    }
    if (reply instanceof Reply.Status digits && Guardable.isCounter(command)) {
      return digits.text().equals("unreadable") ? reply : new Reply.Int(digits.asLong());
    }
    // Typed commands read either shape.
    return resp3 && command.isUntyped() && !reply.isNull() ? inResp3(command, reply) : reply;
  }

  /** Returns an error that a command gave inside a script, with the code that it has outside. */
  public static Reply.Failure error(Reply.Failure error) {
    String text = POSITION.matcher(error.message().strip()).replaceFirst("");
    if (ACL.matcher(text).lookingAt()) {
      return new Reply.Failure("NOPERM " + text.replaceFirst("^ERR ", ""));
    }
    if (MIGRATED.matcher(text).lookingAt()) {
      return new Reply.Failure("TRYAGAIN " + text);
    }
    return new Reply.Failure(CODE.matcher(text).matches() ? text : "ERR " + text);
  }

  private static Reply inResp3(Command<?> command, Reply reply) {
    return switch (command.name()) {
      case "ZINCRBY", "ZADD" -> reply instanceof Reply.Bulk ? real(reply) : reply;
      case "SPOP" -> reply instanceof Reply.Array ? new Reply.Members(reply.asList()) : reply;
      case "ZPOPMIN", "ZPOPMAX" -> command.count() > 1 ? scoredPairs(reply) : scored(reply);
      case "ZMPOP" ->
          new Reply.Array(
              List.of(reply.asList().get(0), each(reply.asList().get(1), PlainReplies::scored)));
      case "XREADGROUP" ->
          new Reply.Pairs(reply.asList().stream().flatMap(s -> s.asList().stream()).toList());
      case "GEORADIUS", "GEORADIUSBYMEMBER" ->
          each(reply, match -> each(match, field -> each(field, PlainReplies::real)));
      default -> reply;
    };
  }

  private static Reply real(Reply digits) {
    return new Reply.Real(digits.asDouble());
  }

  private static Reply scored(Reply pair) {
    List<Reply> parts = pair.asList();
    return parts.isEmpty() ? pair : new Reply.Array(List.of(parts.get(0), real(parts.get(1))));
  }

  private static Reply scoredPairs(Reply flat) {
    List<Reply> pairs = new ArrayList<>();
    for (int i = 0; i < flat.asList().size(); i += 2) {
      pairs.add(scored(new Reply.Array(flat.asList().subList(i, i + 2))));
    }
    return new Reply.Array(List.copyOf(pairs));
  }

  /** Changes each element of an array, and leaves anything else as it is. */
  private static Reply each(Reply reply, UnaryOperator<Reply> change) {
    return reply instanceof Reply.Array
        ? new Reply.Array(reply.asList().stream().map(change).toList())
        : reply;
  }
}
