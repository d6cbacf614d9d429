package dev.holdfast.cli.run;

import com.google.gson.JsonObject;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.ServerErrorException;
import dev.holdfast.cli.CommonOptions;
import dev.holdfast.cli.Converters;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.cli.Json;
import dev.holdfast.cli.Main;
import dev.holdfast.cli.ServerOptions;
import dev.holdfast.cli.Terminal;
import dev.holdfast.cli.Typed;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Stack;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs one command, and tells by its exit code what became of it. */
@Command(
    name = "run",
    header = "Run one command, through any topology.",
    customSynopsis = "holdfast run [OPTIONS] URI COMMAND [ARGUMENT...]",
    description =
        "Everything from COMMAND on reaches the server as typed, so options go before it. Into a"
            + " pipe, each value is printed byte for byte, followed by a newline.",
    exitCodeList = {
      "0:It succeeded.",
      "2:The command line is wrong. Nothing was sent.",
      "3:It was not applied. Running it again is safe.",
      "4:It may or may not have been applied.",
      "5:It was applied, in whole or in part, but something then failed."
    },
    footer = {
      "  holdfast run redis://cache SET greeting 'hello, world'",
      "  holdfast run --replica redis+sentinel://a,b,c/mymaster LRANGE jobs 0 -1",
      "  holdfast run --delivery exactly-once --durability all:1 \"$URI\" INCR orders"
    })
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
public final class RunCommand implements Callable<Integer> {
  @Option(names = "--replica", description = "Read from a replica. A write is refused.")
  private boolean replica;

  @Option(
      names = "--delivery",
      paramLabel = "MODE",
      description = "at-most-once (the default), at-least-once or exactly-once.")
  private @Nullable Delivery delivery;

  @Option(
      names = "--durability",
      paramLabel = "LEVEL",
      description = "none (the default), replicas:N, or all:N for every replica and at least N.")
  private Durability durability = Durability.NONE;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "The command's deadline, with all retries. The default is 15s; 0 is none.")
  private @Nullable Duration timeout;

  @Mixin private ServerOptions server;
  @Mixin private CommonOptions common;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "COMMAND",
      parameterConsumer = AllThatFollows.class,
      description = "The command and its arguments.")
  private List<String> words = new ArrayList<>();

  @Override
  public Integer call() {
    Terminal terminal = common.terminal();
    Object[] arguments = words.stream().skip(1).map(Typed::bytes).toArray();
    Holdfast.Builder builder = server.builder(terminal).durability(durability);
    Optional.ofNullable(delivery).ifPresent(builder::delivery);
    Optional.ofNullable(timeout).ifPresent(builder::timeout);
    try (Holdfast redis = builder.build()) {
      Reply reply = (replica ? redis.replica() : redis.primary()).call(words.get(0), arguments);
      return succeeded(reply, terminal);
    } catch (HoldfastException e) {
      return failed(e, terminal);
    }
  }

  private int succeeded(Reply reply, Terminal terminal) {
    if (common.json()) {
      JsonObject json = outcome(Outcome.APPLIED);
      json.add("reply", Replies.json(reply));
      terminal.printJson(json);
    } else if (terminal.isInteractive()) {
      Replies.lines(reply, terminal).forEach(terminal::println);
    } else {
      Replies.values(reply).forEach(terminal::printData);
    }
    if (terminal.out().checkError()) {
      terminal.note("The command ran, but its reply could not be written to standard output.");
      return ExitCode.APPLIED;
    }
    return ExitCode.OK;
  }

  private int failed(HoldfastException failure, Terminal terminal) {
    terminal.note(Main.describe(failure));
    if (common.json()) {
      JsonObject json = outcome(failure.outcome());
      json.addProperty("error", Main.describe(failure));
      if (failure instanceof ServerErrorException error) {
        json.addProperty("code", error.code());
      }
      terminal.printJson(json);
    }
    return ExitCode.of(failure.outcome());
  }

  private static JsonObject outcome(Outcome outcome) {
    return Json.object("outcome", Converters.name(outcome));
  }

  /** Takes the rest of the command line before the parser can see an option in it. */
  static final class AllThatFollows implements IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> rest, ArgSpec parameter, CommandSpec command) {
      List<String> words = new ArrayList<>();
      while (!rest.isEmpty()) {
        words.add(rest.pop());
      }
      parameter.setValue(words);
    }
  }
}
