package dev.holdfast.cli.doctor;

import static java.util.stream.Collectors.joining;

import dev.holdfast.Address;
import dev.holdfast.cli.Converters;
import dev.holdfast.cli.Escapes;
import dev.holdfast.cli.Style;
import dev.holdfast.cli.Table;
import dev.holdfast.cli.Terminal;
import dev.holdfast.cli.doctor.Facts.Member;
import dev.holdfast.cli.doctor.Facts.Sentinel;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Shard;
import dev.holdfast.cli.doctor.Facts.Trouble;
import dev.holdfast.cli.doctor.Report.Finding;
import dev.holdfast.cli.doctor.Report.Skip;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Draws a report for a person. All that came from a server is escaped. */
final class TextReport {
  private static final int WIDTH = 80;
  private static final int MARGIN = 10;

  private final Terminal terminal;
  private final Table tree = new Table().alignRight(2);

  private TextReport(Terminal terminal) {
    this.terminal = terminal;
  }

  static void print(Report report, Terminal terminal) {
    TextReport text = new TextReport(terminal);
    text.tree(report.facts());
    report.findings().forEach(text::finding);
    text.checks(report);
    terminal.println("");
    terminal.println(terminal.paint(Style.BOLD, "Will I lose data in a failover?"));
    text.wrap("", 0, report.verdict());
  }

  private void tree(Facts facts) {
    String title =
        switch (facts.layout()) {
          case STANDALONE -> "Standalone server";
          case SENTINEL -> "Sentinel service " + Escapes.text(facts.service());
          case CLUSTER -> "Cluster";
        };
    terminal.println(terminal.paint(Style.BOLD, title));
    int left = facts.sentinels().size() + facts.strays().size() + facts.shards().size();
    for (Sentinel sentinel : facts.sentinels()) {
      row(branch(--left) + "sentinel", sentinel.server(), view(sentinel));
    }
    for (Server stray : facts.strays()) {
      row(branch(--left) + "seed", stray, "");
    }
    for (Shard shard : facts.shards()) {
      String slots = shard.slots() > 0 ? shard.slots() + " slots" : "";
      row(branch(--left) + "primary", shard.primary().server(), slots);
      int replicasLeft = shard.replicas().size();
      for (Member replica : shard.replicas()) {
        String trunk = left == 0 ? "   " : "│  ";
        row(trunk + branch(--replicasLeft) + "replica", replica.server(), link(shard, replica));
      }
    }
    tree.print(terminal);
  }

  private static String branch(int siblingsBelow) {
    return siblingsBelow == 0 ? "└─ " : "├─ ";
  }

  private void row(String role, Server server, String state) {
    String address = Escapes.text(server.address().toString());
    Trouble trouble = server.trouble();
    Duration roundTrip = server.roundTrip();
    if (trouble != null) {
      tree.row(role, address, "", terminal.paint(Style.RED, Converters.name(trouble.kind())));
    } else if (roundTrip != null) {
      tree.row(
          role, address, String.format(Locale.ROOT, "%.2f ms", roundTrip.toNanos() / 1e6), state);
    }
  }

  private String view(Sentinel sentinel) {
    if (sentinel.primary() == null) {
      return terminal.paint(Style.RED, "names no primary");
    }
    String quorum = sentinel.service().text("quorum");
    return Escapes.text("names " + sentinel.primary() + ", quorum " + quorum);
  }

  private String link(Shard shard, Member replica) {
    Fields info = replica.server().info();
    if (info.is("role", "master")) {
      return terminal.paint(Style.RED, "calls itself a primary");
    }
    if (info.is("master_link_status", "down") || shard.followsAnother(replica)) {
      return terminal.paint(Style.RED, "not linked");
    }
    long bytes = shard.bytesBehind(replica);
    long seconds = shard.linkTo(replica).number("lag");
    return bytes < 0
        ? "lag unknown"
        : "lag " + bytes + " B" + (seconds < 0 ? "" : ", " + seconds + " s");
  }

  private void finding(Finding finding) {
    Style style =
        switch (finding.severity()) {
          case CRITICAL -> Style.RED;
          case WARNING -> Style.YELLOW;
          case NOTE -> Style.CYAN;
        };
    terminal.println("");
    String id = terminal.paint(Style.BOLD, finding.id());
    terminal.println(label(style, finding.severity().name()) + id);
    wrap(" ".repeat(MARGIN), MARGIN, finding.problem());
    if (!finding.where().isEmpty()) {
      detail("On:  ", addresses(finding.where()));
    }
    detail("Fix: ", finding.fix());
  }

  private void checks(Report report) {
    Map<String, List<Skip>> byReason =
        report.skipped().stream()
            .collect(Collectors.groupingBy(Skip::reason, LinkedHashMap::new, Collectors.toList()));
    byReason.forEach(
        (reason, skips) -> {
          terminal.println("");
          wrap(
              label(Style.YELLOW, "SKIPPED"),
              MARGIN,
              names(skips.stream().map(Skip::check).toList()));
          detail("Why: ", reason);
          List<Address> where = skips.stream().flatMap(skip -> skip.where().stream()).toList();
          if (!where.isEmpty()) {
            detail("On:  ", addresses(where));
          }
        });
    if (!report.passed().isEmpty()) {
      terminal.println("");
      wrap(label(Style.GREEN, "PASSED"), MARGIN, names(report.passed()));
    }
  }

  private String label(Style style, String text) {
    return terminal.paint(style, text) + " ".repeat(MARGIN - text.length());
  }

  private void detail(String label, String text) {
    wrap(" ".repeat(MARGIN) + terminal.paint(Style.DIM, label), MARGIN + label.length(), text);
  }

  /** Prints {@code text} after {@code start}, which is {@code margin} columns wide. */
  private void wrap(String start, int margin, String text) {
    String before = start;
    String rest = Escapes.text(text);
    while (margin + rest.length() > WIDTH) {
      int space = rest.lastIndexOf(' ', WIDTH - margin);
      if (space <= 0) {
        break;
      }
      terminal.println(before + rest.substring(0, space));
      before = " ".repeat(margin);
      rest = rest.substring(space + 1);
    }
    terminal.println(before + rest);
  }

  private static String names(List<Check> checks) {
    return checks.stream().map(Converters::name).distinct().collect(joining(", "));
  }

  private static String addresses(List<Address> where) {
    return where.stream().map(Address::toString).distinct().collect(joining(", "));
  }
}
