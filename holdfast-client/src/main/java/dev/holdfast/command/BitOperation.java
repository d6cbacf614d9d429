package dev.holdfast.command;

/** How {@code bitop} combines strings. A shorter one counts as padded with zeros. */
public enum BitOperation {
  /** Sets the bits that are set in all. */
  AND,
  /** Sets the bits that are set in any. */
  OR,
  /** Sets the bits that are set in an odd number. */
  XOR,
  /** Inverts a single string. */
  NOT
}
