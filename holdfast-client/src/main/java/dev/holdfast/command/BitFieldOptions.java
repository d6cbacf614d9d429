package dev.holdfast.command;

import java.util.List;

/**
 * The steps of a {@code bitfield}, which run in the order in which they were added. A type is
 * {@code i1} to {@code i64} for a signed integer of that many bits, or {@code u1} to {@code u63}
 * for an unsigned one. Offsets are in bits. Immutable.
 */
public final class BitFieldOptions extends CommandOptions {
  private static final int STEPS = 0;
  private static final BitFieldOptions DEFAULTS = new BitFieldOptions(List.of());

  private BitFieldOptions(List<List<String>> slots) {
    super(slots);
  }

  /** Returns the options with nothing set. */
  public static BitFieldOptions defaults() {
    return DEFAULTS;
  }

  /** Adds a step that returns a field. */
  public BitFieldOptions get(String type, long offset) {
    return new BitFieldOptions(adding(STEPS, "GET", type, offset));
  }

  /** Adds a step that stores a field, and returns what it was. */
  public BitFieldOptions set(String type, long offset, long value) {
    return new BitFieldOptions(adding(STEPS, "SET", type, offset, value));
  }

  /** Adds a step that adds to a field, and returns the result. */
  public BitFieldOptions incrby(String type, long offset, long amount) {
    return new BitFieldOptions(adding(STEPS, "INCRBY", type, offset, amount));
  }

  /** Sets how the steps after this one overflow. At first they wrap. */
  public BitFieldOptions overflow(BitOverflow overflow) {
    return new BitFieldOptions(adding(STEPS, "OVERFLOW", overflow));
  }
}
