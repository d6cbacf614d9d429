package dev.holdfast.sim;

/** One run of a write on a primary. {@code offset} is the length of its log with that run in it. */
record Execution(Op op, DataNode node, Sent request, String result, int offset) {
  @Override
  public String toString() {
    return request.link + " gave " + result;
  }
}
