package dev.holdfast.cli;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Columns of text, two spaces apart. Cells may be painted, and are not escaped. */
public final class Table {
  private final List<String> headings;
  private final List<List<String>> rows = new ArrayList<>();
  private final BitSet rightAligned = new BitSet();

  /** Starts a table. With no headings it has no heading line. */
  public Table(String... headings) {
    this.headings = List.of(headings);
  }

  /** Aligns these columns, counted from 0, to the right. */
  public Table alignRight(int... columns) {
    for (int column : columns) {
      rightAligned.set(column);
    }
    return this;
  }

  /** Adds a row, which may be shorter than the others. */
  public Table row(Object... cells) {
    rows.add(List.of(cells).stream().map(Object::toString).toList());
    return this;
  }

  /** Prints it on standard output. */
  public void print(Terminal terminal) {
    List<List<String>> lines = new ArrayList<>(rows);
    if (!headings.isEmpty()) {
      lines.add(0, headings.stream().map(text -> terminal.paint(Style.BOLD, text)).toList());
    }
    int[] widths = new int[lines.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> cells : lines) {
      for (int i = 0; i < cells.size(); i++) {
        widths[i] = Math.max(widths[i], Style.width(cells.get(i)));
      }
    }
    for (List<String> cells : lines) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < cells.size(); i++) {
        String padding = " ".repeat(widths[i] - Style.width(cells.get(i)));
        line.append(rightAligned.get(i) ? padding + cells.get(i) : cells.get(i) + padding);
        line.append("  ");
      }
      terminal.println(line.toString().stripTrailing());
    }
  }
}
