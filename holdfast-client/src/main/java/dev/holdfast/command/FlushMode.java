package dev.holdfast.command;

/** When the memory of flushed keys is freed. The keys are gone at once in both. */
public enum FlushMode {
  /** Before the reply, while other commands wait. */
  SYNC,
  /** In the background. */
  ASYNC
}
