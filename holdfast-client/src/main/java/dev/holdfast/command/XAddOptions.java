package dev.holdfast.command;

import java.util.List;

/**
 * The options of {@code xadd}. By default it creates the stream, trims nothing, and lets the server
 * pick the id. Immutable.
 */
public final class XAddOptions extends CommandOptions {
  private static final int CREATION = 0;
  private static final int TRIM = 1;
  private static final int ID = 2;
  private static final XAddOptions DEFAULTS = new XAddOptions(List.of()).id("*");

  private XAddOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Adds nothing if the stream does not exist. */
  public XAddOptions nomkstream() {
    return new XAddOptions(with(CREATION, "NOMKSTREAM"));
  }

  /** Trims the stream after adding the entry. */
  public XAddOptions trim(XTrimOptions trim) {
    return new XAddOptions(with(TRIM, trim.arguments().toArray()));
  }

  /** Gives the entry this id, which must be above all others in the stream. */
  public XAddOptions id(String id) {
    return new XAddOptions(with(ID, id));
  }

  /** Returns the options with nothing set. */
  public static XAddOptions defaults() {
    return DEFAULTS;
  }
}
