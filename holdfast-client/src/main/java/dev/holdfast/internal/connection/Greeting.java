package dev.holdfast.internal.connection;

/**
 * What a server said of itself in the handshake.
 *
 * @param replica true only if it said so. No answer can prove that a node is the primary
 * @param clientId the connection's number at the server, or 0 if it did not say
 * @param major its major version, or 0 if it did not say
 */
public record Greeting(boolean resp3, boolean replica, long clientId, int major) {
  public static final Greeting UNKNOWN = new Greeting(false, false, 0, 0);
}
