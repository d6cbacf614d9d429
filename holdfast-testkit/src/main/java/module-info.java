/** Real Redis servers, Sentinel groups and clusters for tests, and ways to break them. */
module dev.holdfast.testkit {
  requires static transitive org.jspecify;
  requires static org.junit.jupiter.api;
  // It has no code that we use, but it must be resolved for its binaries to be found.
  requires embedded.redis;

  exports dev.holdfast.testkit;
}
