package dev.holdfast.command;

/** When a new expiry is set. A key with no expiry counts as one that expires last. */
public enum ExpireCondition {
  /** Only if the key has no expiry. */
  NX,
  /** Only if the key has an expiry. */
  XX,
  /** Only if the new expiry is later. */
  GT,
  /** Only if the new expiry is sooner. */
  LT
}
