package dev.holdfast.internal.dispatch;

/**
 * Marks a thread while it ends a batch's futures one after another. A callback of one that waited
 * for the next would wait for its own thread.
 */
final class Siblings {
  private static final ThreadLocal<Boolean> ENDING = ThreadLocal.withInitial(() -> false);

  private Siblings() {}

  static void end(Runnable endings) {
    boolean outer = ENDING.get();
    ENDING.set(true);
    try {
      endings.run();
    } finally {
      ENDING.set(outer);
    }
  }

  static boolean areBeingEndedHere() {
    return ENDING.get();
  }
}
