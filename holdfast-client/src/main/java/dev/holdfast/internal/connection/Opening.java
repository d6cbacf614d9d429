package dev.holdfast.internal.connection;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Address;
import dev.holdfast.Credentials;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.connection.Fault.Kind;
import java.security.cert.CertificateException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the user's own code says before a connection is made. It is asked anew each time, so that
 * passwords can rotate.
 */
record Opening(Address address, @Nullable Credentials credentials) {

  /** Asks off the loop, since a supplier may block, and answers on the loop. */
  static void ask(Dialer dialer, Target target, Consumer<Opening> done, Consumer<Fault> failed) {
    dialer
        .loop()
        .offload(() -> dialer.loop().execute(ask(dialer.endpoint(), target, done, failed)));
  }

  private static Runnable ask(
      Endpoint endpoint, Target target, Consumer<Opening> done, Consumer<Fault> failed) {
    Address address;
    try {
      address =
          target.announced()
              ? requireNonNull(endpoint.addressMapping().apply(target.address()), "it gave null")
              : target.address();
    } catch (Throwable e) {
      String detail = "the address mapping failed for " + target.address() + " (" + e + ")";
      return () -> failed.accept(Fault.of(Kind.CONNECTION, detail, e));
    }
    try {
      Opening opening = new Opening(address, endpoint.credentials().get());
      return () -> done.accept(opening);
    } catch (Throwable e) {
      String detail = "the supplier of the " + endpoint.side() + "s' credentials threw";
      return () -> failed.accept(Fault.of(Kind.AUTHENTICATION, detail, e));
    }
  }

  /** Explains why a connection to {@code target} could not be made at this address. */
  Fault failure(Target target, String why, @Nullable Throwable cause) {
    String where = target.address().toString();
    if (!address.equals(target.address())) {
      where = address + ", mapped from the announced address " + where;
    } else if (target.announced()) {
      where = "the announced address " + where;
    }
    boolean untrusted = false;
    for (Throwable t = cause; t != null && !untrusted; t = t.getCause()) {
      untrusted = t instanceof CertificateException;
    }
    String detail = "could not connect to " + where + " (" + why + ")";
    return new Fault(Kind.CONNECTION, detail, "", untrusted, cause);
  }
}
