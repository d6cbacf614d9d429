package dev.holdfast.cli.drill;

import dev.holdfast.Outcome;
import dev.holdfast.cli.Converters;
import dev.holdfast.cli.Escapes;
import dev.holdfast.cli.Style;
import dev.holdfast.cli.Table;
import dev.holdfast.cli.Terminal;
import dev.holdfast.cli.drill.Flow.Cell;
import dev.holdfast.cli.drill.Trial.Mark;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;

/** Shows a drill to a person as it goes, in 100 columns. For one thread. */
final class TextReport implements Drill.Observer {
  private static final int WIDTH = 100;
  private static final String ERASE_LINE = "\r\033[K";

  private final Terminal terminal;
  private final int total;
  private int begun;

  TextReport(Terminal terminal, int total) {
    this.terminal = terminal;
    this.total = total;
  }

  void introduce(Topology topology, String server, List<Setting> settings) {
    terminal.println(
        paint(Style.BOLD, "Holdfast drill")
            + Formats.format(": %s, %s", Escapes.text(server), topology.description()));
    terminal.println(
        Formats.format(
            "Each setting has %d threads that push %d unique ids a second in all, and some reads.",
            Load.WRITERS, Load.WRITES_PER_SECOND));
    Table table = new Table();
    for (Setting setting : settings) {
      table.row(
          "  " + paint(Style.BOLD, setting.name()),
          Converters.name(setting.delivery()) + ",",
          "durability " + setting.durability() + ",",
          "timeout " + Formats.time(setting.timeout()).replace(".00", ""));
    }
    table.print(terminal);
  }

  void explainCharts() {
    terminal.println(
        Formats.format(
            "%s written   %s paused   %s failed   %s duplicated   %s lost   ▼ the fault",
            Arrays.stream(
                    new Cell[] {Cell.WRITTEN, Cell.IDLE, Cell.FAILED, Cell.DUPLICATED, Cell.LOST})
                .map(this::draw)
                .toArray()));
  }

  @Override
  public void began(Fault fault) {
    terminal.println("");
    terminal.println(
        paint(Style.DIM, Formats.format("[%d/%d] ", ++begun, total))
            + paint(Style.BOLD, fault.toString())
            + ": "
            + fault.description());
    step("starting the load");
  }

  @Override
  public void step(String step) {
    if (terminal.hasColour()) {
      terminal.out().print(ERASE_LINE + paint(Style.DIM, "  … " + step));
      terminal.out().flush();
    }
  }

  @Override
  public void ended(Trial trial) {
    if (terminal.hasColour()) {
      terminal.out().print(ERASE_LINE);
    }
    terminal.println(" ".repeat(13 + trial.span().cellOf(trial.span().hit())) + "▼");
    for (Result result : trial.results()) {
      String chart = result.flow().cells().stream().map(this::draw).collect(Collectors.joining());
      terminal.println(Formats.format("  %-9s  %s", result.subject(), chart));
    }
    for (Mark mark : trial.timeline()) {
      String time = Formats.format("  %9s", Formats.seconds(trial.sinceHit(mark.time())));
      terminal.println(paint(Style.DIM, time) + "  " + mark.text());
    }
  }

  void beganSoak(Duration duration, long seed) {
    terminal.println("");
    terminal.println(paint(Style.BOLD, "soak") + ": " + Formats.time(duration) + ", seed " + seed);
    terminal.println(paint(Style.BOLD, "   time      heap    direct  threads  files  faults"));
  }

  void lap(Soak.Lap lap) {
    Usage usage = lap.usage();
    String figures =
        Formats.format(
            "%4d:%02d  %8s  %8s  %7d  %5d  ",
            lap.began().toMinutes(),
            lap.began().toSecondsPart(),
            Formats.megabytes(usage.heapBytes()),
            Formats.megabytes(usage.directBytes()),
            usage.threads(),
            usage.descriptors());
    wrap(figures, figures.length(), String.join(", ", lap.faults()));
  }

  void conclude(List<Trial> trials, List<Check> checks, Duration took) {
    terminal.println("");
    printTable(trials);
    terminal.println("");
    for (Check check : checks) {
      String sign = check.met() ? paint(Style.GREEN, "✓ ") : paint(Style.RED, "✗ BROKEN: ");
      String measured = check.measured().isEmpty() ? "" : " (" + check.measured() + ")";
      wrap(sign, check.met() ? 2 : 10, Escapes.text(check.claim() + measured));
    }
    if (!Verdict.isKept(checks)) {
      trials.forEach(this::printClues);
    }
    terminal.println("");
    long broken = checks.stream().filter(check -> !check.met()).count();
    String verdict =
        broken == 0
            ? paint(Style.GREEN, "Every promise was kept.")
            : paint(Style.RED, broken + " of " + checks.size() + " checks failed.");
    terminal.println(verdict + " The drill took " + Formats.time(took) + ".");
  }

  /** Says where to look: in a soak, the time names the round. */
  private void printClues(Trial trial) {
    for (Result result : trial.results()) {
      if (!result.suspects().isEmpty() && !trial.is(Fault.QUEUE)) {
        Write first = result.suspects().get(0);
        footnote(
            Formats.format(
                "  %s, %s: the first suspect write began at %s and ended at %s",
                trial.name(),
                result.subject(),
                Formats.time(trial.sinceHit(first.start())),
                Formats.time(trial.sinceHit(first.end()))));
      }
    }
  }

  private void printTable(List<Trial> trials) {
    Table table =
        new Table(
                "fault",
                "setting",
                "acknowledged",
                "lost",
                "duplicated",
                "not applied",
                "unknown",
                "longest pause")
            .alignRight(2, 3, 4, 5, 6, 7);
    for (Trial trial : trials) {
      String name = trial.name();
      for (Result result : trial.results()) {
        table.row(
            name,
            result.subject(),
            Formats.count(result.acknowledged()),
            lost(result),
            notable(result.duplicated()) + (redelivered(trial, result) ? "†" : " "),
            notable(result.failed(Outcome.NOT_APPLIED)),
            notable(result.failed(Outcome.UNKNOWN)),
            Formats.time(result.longestPause()));
        name = "";
      }
    }
    table.print(terminal);
    if (any(trials, (trial, result) -> result.lostInCrash() > 0)) {
      footnote(
          "* Acknowledged just before a crash, and not yet replicated. Durability prevents it.");
    }
    if (any(trials, TextReport::redelivered)) {
      footnote(
          "† Handled again after a listener died or lost its lease. A queue delivers at least once.");
    }
  }

  private String lost(Result result) {
    if (result.lost() > result.lostInCrash()) {
      return paint(Style.RED, Formats.count(result.lost())) + " ";
    }
    return notable(result.lost()) + (result.lost() > 0 ? "*" : " ");
  }

  private static boolean redelivered(Trial trial, Result result) {
    return trial.is(Fault.QUEUE) && result.duplicated() > 0;
  }

  private static boolean any(List<Trial> trials, BiPredicate<Trial, Result> test) {
    return trials.stream().anyMatch(t -> t.results().stream().anyMatch(r -> test.test(t, r)));
  }

  private String notable(long count) {
    return count == 0 ? "0" : paint(Style.YELLOW, Formats.count(count));
  }

  private void footnote(String text) {
    terminal.println(paint(Style.DIM, text));
  }

  private String draw(Cell cell) {
    return switch (cell) {
      case IDLE -> paint(Style.DIM, "·");
      case WRITTEN -> paint(Style.GREEN, "━");
      case FAILED -> paint(Style.YELLOW, "?");
      case DUPLICATED -> paint(Style.YELLOW, "2");
      case LOST -> paint(Style.RED, "x");
    };
  }

  /** Prints text after a prefix of {@code indent} columns, and lines up what does not fit. */
  private void wrap(String prefix, int indent, String text) {
    String lead = prefix;
    String rest = text;
    while (indent + rest.length() > WIDTH) {
      int space = rest.lastIndexOf(' ', WIDTH - indent);
      int cut = space > 0 ? space : WIDTH - indent;
      terminal.println(lead + rest.substring(0, cut));
      lead = " ".repeat(indent);
      rest = rest.substring(cut).stripLeading();
    }
    terminal.println(lead + rest);
  }

  private String paint(Style style, String text) {
    return terminal.paint(style, text);
  }
}
