package dev.holdfast.checks;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A block of Java in a Markdown page: imports, and then types, statements or methods. */
record Example(String page, int line, String code) {
  private static final Pattern BLOCK =
      Pattern.compile("^ *```java\\b[^\n]*\n(.*?)(^ *```|\\z)", Pattern.MULTILINE | Pattern.DOTALL);
  private static final Pattern LEADING_IMPORTS =
      Pattern.compile("\\A(\\s*(//[^\n]*\n\\s*)*import [^;]+;)*");
  private static final String IMPORTS =
      Stream.of(
              "dev.holdfast",
              "dev.holdfast.command",
              "dev.holdfast.testkit",
              "java.time",
              "java.util",
              "org.junit.jupiter.api",
              "org.junit.jupiter.api.extension",
              "static org.junit.jupiter.api.Assertions",
              "static given.Given")
          .map(name -> "import " + name + ".*;")
          .collect(joining());
  private static final String GIVEN =
      """
      package given;
      public class Given {
        public static dev.holdfast.Holdfast redis;
        public static String uri;
      }
      """;

  static List<Example> in(String page, String markdown) {
    List<Example> examples = new ArrayList<>();
    Matcher block = BLOCK.matcher(markdown);
    while (block.find()) {
      int line = (int) markdown.substring(0, block.start(1)).lines().count() + 1;
      examples.add(new Example(page, line, block.group(1)));
    }
    return examples;
  }

  /** Compiles each in a package of its own, and returns the errors with their places. */
  static List<String> errors(List<Example> examples) {
    List<String> sources = new ArrayList<>();
    for (Example example : examples) {
      sources.add("package example" + sources.size() + ";" + example.source());
    }
    sources.add(GIVEN);
    return Javac.check(sources.toArray(String[]::new)).stream()
        .map(problem -> examples.get(problem.source()).describe(problem))
        .toList();
  }

  private String describe(Javac.Problem problem) {
    return page + ":" + (line + problem.line() - 1) + ": " + problem.message();
  }

  /** Of the ways to read the code, the first that parses, or else the one that gets furthest. */
  private String source() {
    return Stream.of(
            wrapped("", ""),
            wrapped("class Wrapper { void run() throws Exception {", "}}"),
            wrapped("class Wrapper {", "}"))
        .map(source -> Map.entry(source, linesParsed(source)))
        .max(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }

  /** Adds no line break before the code, so that its lines keep their numbers. */
  private String wrapped(String before, String after) {
    return IMPORTS + LEADING_IMPORTS.matcher(code).replaceFirst("$0" + before) + after;
  }

  private static long linesParsed(String source) {
    return Javac.parse(source).stream().mapToLong(Javac.Problem::line).min().orElse(Long.MAX_VALUE);
  }
}
