package dev.holdfast.cli.drill;

/** The keys of one subject. Subjects share their slots, so that a fault hits them all alike. */
record Keys(int subject) {
  /** With this many tags, each primary of a new cluster has at least two. */
  static final int COUNT = 8;

  static String tag(int index) {
    return "{" + index + "}";
  }

  /** A key that never changes, and whose value is its own name. */
  static String constant(int index) {
    return "drill:constant:" + tag(index);
  }

  /** Text that is in every write of this subject, and in no other request. */
  String prefix() {
    return "drill:ids:" + subject + ":";
  }

  /** The list that gets this id. The ids below {@link #COUNT} name them all. */
  String listOf(long id) {
    return prefix() + tag((int) (id % COUNT));
  }
}
