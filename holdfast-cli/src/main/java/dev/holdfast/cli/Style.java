package dev.holdfast.cli;

/** How text can look on a terminal. */
public enum Style {
  BOLD(1),
  DIM(2),
  RED(31),
  GREEN(32),
  YELLOW(33),
  CYAN(36);

  private final int code;

  Style(int code) {
    this.code = code;
  }

  String apply(String text) {
    return "\033[" + code + "m" + text + "\033[0m";
  }

  /** Returns how many columns {@code text} takes, whatever styles it holds. */
  static int width(String text) {
    String plain = text.replaceAll("\033\\[\\d+m", "");
    return plain.codePointCount(0, plain.length());
  }
}
