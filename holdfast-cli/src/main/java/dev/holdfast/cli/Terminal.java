package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a command writes, and the environment that it reads. Results go to standard output and all
 * else to standard error, both in UTF-8. Thread-safe.
 */
public final class Terminal {
  private static final Gson GSON =
      new GsonBuilder().disableHtmlEscaping().serializeNulls().create();
  private static final int FILE_TYPE = 0xF000;
  private static final int CHARACTER_DEVICE = 0x2000;

  private final PrintStream out;
  private final PrintStream err;
  private final Map<String, String> environment;
  private final boolean interactive;

  /** Creates one whose output counts as a terminal if {@code interactive}. */
  public Terminal(
      OutputStream out, OutputStream err, Map<String, String> environment, boolean interactive) {
    this.out = new PrintStream(out, true, UTF_8);
    this.err = new PrintStream(err, true, UTF_8);
    this.environment = Map.copyOf(environment);
    this.interactive = interactive;
  }

  /** Returns that of this process. */
  public static Terminal system() {
    return new Terminal(
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        Typed.environment(),
        outputIsTerminal());
  }

  /** Returns whether standard output is a terminal, and not a pipe or a file. */
  public boolean isInteractive() {
    return interactive;
  }

  /** Returns whether it is a terminal that is not dumb, and {@code NO_COLOR} is not set. */
  public boolean hasColour() {
    return interactive && variable("NO_COLOR") == null && !"dumb".equals(variable("TERM"));
  }

  /** Returns an environment variable, or null if it is unset or empty. */
  public @Nullable String variable(String name) {
    String value = environment.get(name);
    return value == null || value.isEmpty() ? null : value;
  }

  /** Returns {@code text} in a style, or as it is where there is no colour. */
  public String paint(Style style, String text) {
    return hasColour() ? style.apply(text) : text;
  }

  /** Returns standard output. */
  public PrintStream out() {
    return out;
  }

  /** Returns standard error. */
  public PrintStream err() {
    return err;
  }

  /** Prints a line as it is. Pass what a server or a user wrote through {@link Escapes} first. */
  public void println(String line) {
    out.println(line);
  }

  /** Prints data and a newline: escaped on a terminal, and byte for byte elsewhere. */
  public void printData(byte[] data) {
    synchronized (out) {
      out.writeBytes(interactive ? Escapes.bytes(data).getBytes(UTF_8) : data);
      out.write('\n');
    }
  }

  /** Prints a record, map, list or Gson tree as one line of JSON. */
  public void printJson(Object value) {
    StringBuilder json = new StringBuilder();
    // Gson leaves DEL and the C1 controls as they are, and some terminals obey them.
    GSON.toJson(value)
        .chars()
        .forEach(c -> json.append(Escapes.isControl(c) ? "\\u%04x".formatted(c) : (char) c));
    out.println(json);
  }

  /** Prints one escaped line on standard error, after the program's name. */
  public void note(String message) {
    err.println("holdfast: " + Escapes.text(message.strip().replaceAll("\\s*\n\\s*", " ")));
  }

  /** System.console() also asks for input to be a terminal, so it is only the last resort. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean outputIsTerminal() {
    try {
      Path output = Path.of("/dev/fd/1");
      int mode = (Integer) Files.getAttribute(output, "unix:mode");
      return (mode & FILE_TYPE) == CHARACTER_DEVICE
          && !Files.isSameFile(output, Path.of("/dev/null"));
    } catch (IOException | UnsupportedOperationException e) {
      return System.console() != null;
    }
  }
}
