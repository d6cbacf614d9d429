package dev.holdfast.internal.config;

import dev.holdfast.Address;
import dev.holdfast.Credentials;
import dev.holdfast.ReplyLimits;
import dev.holdfast.SocketOptions;
import dev.holdfast.Tls;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How to connect to the servers of one side.
 *
 * @param side "data node" or "sentinel", for messages
 * @param credentials asked again for each connection; it may be a user's code
 */
public record Endpoint(
    String side,
    Supplier<@Nullable Credentials> credentials,
    int database,
    @Nullable String clientName,
    boolean resp3,
    SocketOptions socket,
    @Nullable Tls tls,
    ReplyLimits limits,
    UnaryOperator<Address> addressMapping) {

  /** Leaves out the supplier, whose own text may show a secret. */
  @Override
  public String toString() {
    return "Endpoint[%s, database=%s, clientName=%s, resp3=%s, %s, tls=%s, %s]"
        .formatted(side, database, clientName, resp3, socket, tls, limits);
  }
}
