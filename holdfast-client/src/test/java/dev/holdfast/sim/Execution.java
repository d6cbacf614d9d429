package dev.holdfast.sim;

/** One run of a write on a primary. */
record Execution(Op op, DataNode node, Sent request, String result) {
  @Override
  public String toString() {
    return request.link + " gave " + result;
  }
}
