package dev.holdfast.benchmarks.speed;

/**
 * The servers that a trial runs against.
 *
 * @param host of the first of them
 * @param ca the certificate to trust, or empty without TLS
 */
record Target(String uri, String host, int port, String ca) {
  boolean isTls() {
    return !ca.isEmpty();
  }
}
