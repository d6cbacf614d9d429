package dev.holdfast.benchmarks.speed;

import java.util.List;
import java.util.Locale;

/** Draws the rates as bars, each workload scaled to its fastest client. */
final class Chart {
  private static final List<Entrant> SHOWN =
      List.of(Entrant.HOLDFAST, Entrant.JEDIS, Entrant.LETTUCE, Entrant.TUNED);
  private static final List<String> COLOURS = List.of("#0b6e69", "#d98a2b", "#a9b4c2", "#66758a");
  private static final int WIDTH = 760;
  private static final int BARS_AT = 290;
  private static final int LONGEST = 400;
  private static final int LINE = 16;

  private Chart() {}

  static String draw(Results results) {
    StringBuilder body =
        new StringBuilder(
            text(16, 26, "start", "bold", "Thousands of commands or messages a second"));
    int y = 44;
    for (Workload workload : results.workloads()) {
      List<Entrant> present =
          SHOWN.stream().filter(e -> !Double.isNaN(results.rate(workload, e.label))).toList();
      if (present.isEmpty()) {
        continue;
      }
      double best =
          present.stream().mapToDouble(e -> results.rate(workload, e.label)).max().orElseThrow();
      body.append(text(16, y + 11, "start", "bold", workload.label));
      for (Entrant entrant : present) {
        double rate = results.rate(workload, entrant.label);
        int length = (int) Math.round(LONGEST * rate / best);
        body.append(text(BARS_AT - 8, y + 11, "end", "normal", entrant.label));
        body.append(
            format(
                "<rect x='%d' y='%d' width='%d' height='%d' fill='%s'/>\n",
                BARS_AT, y, length, LINE - 3, COLOURS.get(SHOWN.indexOf(entrant))));
        body.append(
            text(BARS_AT + length + 6, y + 11, "start", "normal", Results.number(rate / 1e3)));
        y += LINE;
      }
      y += 12;
    }
    return format(
        """
        <svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='12'>
        <rect width='100%%' height='100%%' fill='white'/>
        %s</svg>
        """,
        WIDTH, y + 4, body);
  }

  private static String text(int x, int y, String anchor, String weight, String words) {
    return format(
        "<text x='%d' y='%d' text-anchor='%s' font-weight='%s' fill='#1c2430'>%s</text>\n",
        x, y, anchor, weight, words);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Its annotation is no dependency of this module.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
