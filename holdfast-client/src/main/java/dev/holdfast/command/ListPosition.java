package dev.holdfast.command;

/** Where {@code linsert} puts an element. */
public enum ListPosition {
  /** On the head's side of the pivot. */
  BEFORE,
  /** On the tail's side of the pivot. */
  AFTER
}
