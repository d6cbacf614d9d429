package dev.holdfast.cli.listen;

import dev.holdfast.Codec;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.Listener;
import dev.holdfast.QueueCounts;
import dev.holdfast.cli.CommonOptions;
import dev.holdfast.cli.ExitCode;
import dev.holdfast.cli.ServerOptions;
import dev.holdfast.cli.Table;
import dev.holdfast.cli.Terminal;
import dev.holdfast.cli.Typed;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Works through a queue, or looks after it. */
@Command(
    name = "listen",
    header = "Print a queue's messages, or run a program for each.",
    customSynopsis = {
      "holdfast listen [OPTIONS] URI LIST [-- PROGRAM [ARGUMENT...]]",
      "       holdfast listen [OPTIONS] URI LIST --counts|--dead|--requeue"
    },
    description =
        "A message leaves the queue once it is printed, or once PROGRAM has exited with 0. Any other"
            + " exit code has it tried again. SIGTERM and Ctrl-C let running messages finish.",
    exitCodeList = {
      "0:Done, or stopped by a signal.",
      "2:The command line is wrong, or PROGRAM does not exist.",
      "6:It could not go on. No message is lost."
    },
    footer = {
      "  holdfast listen redis://cache jobs",
      "  holdfast listen --concurrency 4 redis://cache jobs -- ./resize --width 200",
      "  holdfast listen redis://cache jobs --counts",
      "  holdfast listen redis://cache jobs --requeue --limit 10"
    })
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
public final class ListenCommand implements Callable<Integer> {
  private static final int DEAD_SHOWN = 100;

  @Spec private CommandSpec spec;

  @Option(names = "--counts", description = "Show how many messages wait, run and are dead.")
  private boolean counts;

  @Option(names = "--dead", description = "Print dead letters, oldest first, and leave them.")
  private boolean dead;

  @Option(names = "--requeue", description = "Put dead letters back, oldest first.")
  private boolean requeue;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "The most for --dead (100 by default) or --requeue (all by default).")
  private @Nullable Integer limit;

  @Option(
      names = "--concurrency",
      paramLabel = "N",
      description = "How many messages run at once. The default, 1, keeps their order.")
  private int concurrency = 1;

  @Option(
      names = "--max-attempts",
      paramLabel = "N",
      description = "Tries before a message is a dead letter. The default is 5.")
  private @Nullable Integer maxAttempts;

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description = "Kill a PROGRAM that runs longer. By default there is no limit.")
  private Duration timeLimit = Duration.ZERO;

  @Option(
      names = "--lease",
      paramLabel = "TIME",
      description = "How long after this process dies others take over. The default is 30s.")
  private @Nullable Duration lease;

  @Option(
      names = "--durability",
      paramLabel = "LEVEL",
      description = "none (the default), replicas:N, or all:N for every replica and at least N.")
  private Durability durability = Durability.NONE;

  @Mixin private ServerOptions server;
  @Mixin private CommonOptions common;

  @Parameters(index = "1", paramLabel = "LIST", description = "The list that producers LPUSH to.")
  private String list;

  @Parameters(
      index = "2..*",
      paramLabel = "PROGRAM",
      description = "It gets each message on standard input. No shell reads its arguments.")
  private List<String> words = new ArrayList<>();

  /** The counts as {@code --json} prints them. */
  record Counts(long waiting, long retrying, long inFlight, long dead) {}

  @Override
  public Integer call() throws IOException {
    checkOptions();
    Terminal terminal = common.terminal();
    String path = Objects.requireNonNullElse(terminal.variable("PATH"), "/usr/bin:/bin");
    Program program = words.isEmpty() ? null : new Program(words, path, timeLimit);
    Commentary commentary = new Commentary(terminal);
    Holdfast.Builder client = server.builder(terminal).durability(durability);
    try (Holdfast redis = client.eventListener(commentary).build();
        Listener<byte[]> listener = listener(redis)) {
      if (counts) {
        showCounts(listener.counts(), terminal);
      } else if (dead) {
        showDead(listener, terminal);
      } else if (requeue) {
        requeue(listener, terminal);
      } else {
        commentary.begin();
        return new Worker(listener, program, terminal, common.json()).work();
      }
      return ExitCode.OK;
    }
  }

  private void checkOptions() {
    List<String> typed = spec.commandLine().getParseResult().originalArgs();
    // A stray word must not become a program that acknowledges every message.
    if (!words.isEmpty() && !typed.get(typed.size() - words.size() - 1).equals("--")) {
      throw new IllegalArgumentException("Name one list, and put -- before a program.");
    }
    if (words.isEmpty() && typed.get(typed.size() - 1).equals("--")) {
      throw new IllegalArgumentException("Name a program after --.");
    }
    if (Stream.of(counts, dead, requeue, !words.isEmpty()).filter(given -> given).count() > 1) {
      throw new IllegalArgumentException(
          "Give only one of --counts, --dead, --requeue and a program.");
    }
    if (limit != null && !dead && !requeue) {
      throw new IllegalArgumentException("--limit goes with --dead or --requeue.");
    }
    if (!timeLimit.isZero() && words.isEmpty()) {
      throw new IllegalArgumentException("--time-limit goes with a program.");
    }
  }

  private Listener<byte[]> listener(Holdfast redis) {
    Listener.Builder<byte[]> builder =
        Listener.on(redis.primary().withCodecs(Codec.BYTES, Codec.BYTES), Typed.bytes(list))
            .concurrency(concurrency);
    Optional.ofNullable(maxAttempts).ifPresent(builder::maxAttempts);
    Optional.ofNullable(lease).ifPresent(builder::lease);
    return builder.build();
  }

  private void showCounts(QueueCounts now, Terminal terminal) {
    if (common.json()) {
      terminal.printJson(new Counts(now.waiting(), now.retrying(), now.inFlight(), now.dead()));
      return;
    }
    new Table()
        .alignRight(1)
        .row("waiting", now.waiting())
        .row("  of them retrying", now.retrying())
        .row("in flight", now.inFlight())
        .row("dead", now.dead())
        .print(terminal);
  }

  private void showDead(Listener<byte[]> listener, Terminal terminal) {
    List<byte[]> letters = listener.deadLetters(limit == null ? DEAD_SHOWN : limit);
    letters.forEach(letter -> Worker.show(letter, terminal, common.json()));
    if (limit == null && letters.size() == DEAD_SHOWN) {
      terminal.note("These are the oldest " + DEAD_SHOWN + ". For more, give --limit.");
    }
  }

  private void requeue(Listener<byte[]> listener, Terminal terminal) {
    long moved = limit == null ? listener.requeueDead() : listener.requeueDead(limit);
    if (common.json()) {
      terminal.printJson(Map.of("requeued", moved));
    } else {
      terminal.println("Put back " + moved + (moved == 1 ? " dead letter." : " dead letters."));
    }
  }
}
