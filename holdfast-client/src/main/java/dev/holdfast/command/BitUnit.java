package dev.holdfast.command;

/** What the offsets of a range of bits count. */
public enum BitUnit {
  /** Bytes. */
  BYTE,
  /** Bits. */
  BIT
}
