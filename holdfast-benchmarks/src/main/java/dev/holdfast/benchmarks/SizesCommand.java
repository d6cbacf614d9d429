package dev.holdfast.benchmarks;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.holdfast.Reply;
import dev.holdfast.ReplyLimits;
import dev.holdfast.internal.resp.RespParser;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Shows that reading a reply costs in proportion to its size, in whatever pieces it comes. */
@Command(
    name = "sizes",
    mixinStandardHelpOptions = true,
    description = "Times the parser on large replies.")
final class SizesCommand implements Callable<Integer> {
  private static final int RUNS = 30;

  @Option(
      names = "--write",
      paramLabel = "PAGE",
      description = "Also puts the table into this page.")
  private @Nullable Path page;

  @Override
  public Integer call() throws IOException {
    StringBuilder table =
        new StringBuilder(
            Page.header(List.of("Reply", "Pieces", "Time", "Ten times as large", "Ratio")));
    compare(table, "a value of 10 MB", 10_000_000, n -> "$" + n + "\r\n" + "x".repeat(n) + "\r\n");
    compare(
        table, "100,000 elements", 100_000, n -> "*" + n + "\r\n" + "$8\r\n12345678\r\n".repeat(n));
    Page.publish(page, "sizes", table.toString());
    return 0;
  }

  private static void compare(
      StringBuilder table, String name, int size, IntFunction<String> reply) {
    ByteBuffer small = direct(reply.apply(size));
    ByteBuffer large = direct(reply.apply(size * 10));
    for (int piece : new int[] {65_536, 64}) {
      double many = bestMillis(large, piece, size * 10);
      double few = bestMillis(small, piece, size);
      table.append(
          Page.row(
              List.of(
                  name,
                  String.format(Locale.ROOT, "%,d bytes", piece),
                  String.format(Locale.ROOT, "%.1f ms", few),
                  String.format(Locale.ROOT, "%.1f ms", many),
                  String.format(Locale.ROOT, "%.1f", many / few))));
    }
  }

  private static double bestMillis(ByteBuffer wire, int piece, int size) {
    double[] times = new double[RUNS];
    for (int run = 0; run < RUNS; run++) {
      RespParser parser = new RespParser(ReplyLimits.defaults());
      long start = System.nanoTime();
      Reply reply = null;
      for (int at = 0; reply == null; at += piece) {
        reply = parser.next(wire.limit(Math.min(wire.capacity(), at + piece)).position(at));
      }
      times[run] = (System.nanoTime() - start) / 1e6;
      if ((reply instanceof Reply.Bulk ? reply.asBytes().length : reply.asList().size()) != size) {
        throw new IllegalStateException("The reply has the wrong size.");
      }
    }
    // The fastest run is the one that no collection fell into.
    return Arrays.stream(times).min().orElseThrow();
  }

  private static ByteBuffer direct(String text) {
    return ByteBuffer.allocateDirect(text.length()).put(text.getBytes(US_ASCII));
  }
}
