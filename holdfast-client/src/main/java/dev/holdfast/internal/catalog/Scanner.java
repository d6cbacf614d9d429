package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.command.Decoders.TEXT;

import dev.holdfast.Reply;
import dev.holdfast.command.Scan;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import dev.holdfast.internal.command.Decoders;
import dev.holdfast.internal.command.Runner;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A scan that is not yet bound to a view: how to ask for the page at a cursor. */
public final class Scanner<T> {
  /** The cursor that starts a scan, and that the server returns to end it. */
  private static final String ORIGIN = "0";

  private final Supplier<Command<Reply>> start;
  private final ScanOptions options;
  private final Decoder<Page<T>> decoder;

  private record Page<T>(String cursor, List<T> elements) {}

  /** {@code start} makes the command up to its cursor. */
  Scanner(Supplier<Command<Reply>> start, ScanOptions options, Decoder<List<T>> elements) {
    this.start = start;
    this.options = options;
    this.decoder = Decoders.pairOf(TEXT, elements, Page::new);
  }

  /** Returns the elements on each node that {@code pin} gives, one node after another. */
  public Scan<T> over(Function<Command<?>, List<Runner>> pin) {
    // Made now, so that a bad argument fails where it was passed.
    Command<?> first = page(ORIGIN);
    return () -> new Walk(() -> pin.apply(first));
  }

  private Command<Page<T>> page(String cursor) {
    return Arguments.options(start.get().arg(cursor), options).returning(decoder);
  }

  /** One pass. A page that fails leaves it where it was, so that the caller can go on. */
  private final class Walk implements Iterator<T> {
    private final Supplier<List<Runner>> pin;
    private @Nullable List<Runner> nodes;
    private int node;
    private String cursor = ORIGIN;
    private Iterator<T> elements = Collections.emptyIterator();

    Walk(Supplier<List<Runner>> pin) {
      this.pin = pin;
    }

    @Override
    public boolean hasNext() {
      if (nodes == null) {
        nodes = pin.get();
      }
      while (!elements.hasNext() && node < nodes.size()) {
        Page<T> page = nodes.get(node).run(page(cursor));
        elements = page.elements().iterator();
        cursor = page.cursor();
        if (cursor.equals(ORIGIN)) {
          node++;
        }
      }
      return elements.hasNext();
    }

    @Override
    public T next() {
      if (!hasNext()) {
        throw new NoSuchElementException("The scan has ended.");
      }
      return elements.next();
    }
  }
}
