package dev.holdfast.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Markdown tables, and their place in the page of results. */
public final class Page {
  private Page() {}

  public static String row(List<String> cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }

  public static String header(List<String> cells) {
    return row(cells) + "|" + " --- |".repeat(cells.size()) + "\n";
  }

  /** Prints {@code text}, and puts it between the marks of {@code section} in the page, if any. */
  public static void publish(@Nullable Path page, String section, String text) throws IOException {
    System.out.println(text);
    if (page == null) {
      return;
    }
    String begin = "<!-- " + section + " -->\n";
    String end = "<!-- /" + section + " -->";
    String old = Files.readString(page);
    int from = old.indexOf(begin);
    int to = old.indexOf(end);
    if (from < 0 || to < from) {
      throw new IOException(page + " lacks the marks " + begin.strip() + " and " + end + ".");
    }
    Files.writeString(page, old.substring(0, from) + begin + text + old.substring(to));
  }
}
