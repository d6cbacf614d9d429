package dev.holdfast.micrometer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.ServerErrorException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CancellationException;

/**
 * Turns what happened into words from fixed lists. A command's name, an error's text and even its
 * code can come from a user's data, so none of them is passed on unless it is known.
 */
final class Labels {
  static final String OTHER = "OTHER";

  private static final Set<String> COMMANDS = builtInCommands();
  private static final Set<String> CODES =
      Set.of(
          "ASK",
          "BUSY",
          "BUSYGROUP",
          "BUSYKEY",
          "CLUSTERDOWN",
          "CROSSSLOT",
          "ERR",
          "EXECABORT",
          "LOADING",
          "MASTERDOWN",
          "MISCONF",
          "MOVED",
          "NOAUTH",
          "NOGROUP",
          "NOPERM",
          "NOREPLICAS",
          "NOSCRIPT",
          "OOM",
          "READONLY",
          "TRYAGAIN",
          "UNBLOCKED",
          "WRONGTYPE");

  private final Set<String> commands = new HashSet<>(COMMANDS);

  Labels(Collection<String> moreCommands) {
    moreCommands.forEach(name -> commands.add(name.toUpperCase(Locale.ROOT)));
  }

  String command(String name) {
    return commands.contains(name) ? name : OTHER;
  }

  static String outcome(Throwable failure) {
    return Outcome.of(failure).name().toLowerCase(Locale.ROOT);
  }

  /** Returns a server's error code, or the type of the fault less its suffix. */
  static String cause(Throwable failure) {
    Throwable behind = failure instanceof OutcomeUnknownException ? failure.getCause() : null;
    Throwable fault = behind == null ? failure : behind;
    if (fault instanceof ServerErrorException error && CODES.contains(error.code())) {
      return error.code();
    }
    if (fault instanceof HoldfastException) {
      return fault.getClass().getSimpleName().replace("Exception", "");
    }
    return fault instanceof CancellationException ? "Cancellation" : OTHER;
  }

  private static Set<String> builtInCommands() {
    try (InputStream in = requireNonNull(Labels.class.getResourceAsStream("commands.txt"))) {
      return Set.of(new String(in.readAllBytes(), UTF_8).strip().split("\\s+"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
