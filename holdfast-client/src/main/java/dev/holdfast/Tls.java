package dev.holdfast;

import static dev.holdfast.internal.check.Checks.present;

import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.tls.KeyStores;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Whom to trust over TLS, and which certificate to show. By default the JVM's trust store decides,
 * and a server's certificate must name the host that was connected to.
 *
 * <p>Immutable and thread-safe. Each {@code with...} method returns a copy. Files are read at once,
 * and only then; one that cannot be used gives an {@link IllegalArgumentException} that says why.
 */
public final class Tls {
  private static final Tls DEFAULTS = new Tls(null, null, null, true);

  static {
    Hidden.SSL_CONTEXT.define(Tls::sslContext);
  }

  private final @Nullable SSLContext context;
  private final TrustManager @Nullable [] trust;
  private final KeyManager @Nullable [] keys;
  private final boolean verifiesHostName;

  private Tls(
      @Nullable SSLContext context,
      TrustManager @Nullable [] trust,
      KeyManager @Nullable [] keys,
      boolean verifiesHostName) {
    this.context = context;
    this.trust = trust;
    this.keys = keys;
    this.verifiesHostName = verifiesHostName;
  }

  /** Uses the JVM's default {@link SSLContext}, and verifies the host name. */
  public static Tls defaults() {
    return DEFAULTS;
  }

  /** Uses {@code context}, which must be initialised, and verifies the host name. */
  public static Tls of(SSLContext context) {
    return new Tls(present("The SSLContext", context), null, null, true);
  }

  /**
   * Trusts the certificates in a PEM file, and no others.
   *
   * @throws IllegalStateException if this was made from an {@link SSLContext}
   */
  public Tls withTrustedCertificates(Path pem) {
    return withManagers(KeyStores.trusting(pem), keys);
  }

  /**
   * Shows a client certificate. The two paths may name the same file.
   *
   * @param certificates a PEM file with the client's certificate, and then any intermediate ones
   * @param privateKey a PEM file with its key, not encrypted: PKCS#8, PKCS#1 (RSA) or SEC 1 (EC)
   * @throws IllegalStateException if this was made from an {@link SSLContext}
   */
  public Tls withClientCertificate(Path certificates, Path privateKey) {
    return withManagers(trust, KeyStores.identifying(certificates, privateKey));
  }

  /**
   * Sets whether a server's certificate must name its host. On by default. Without it, anyone who
   * holds any trusted certificate can pose as the server.
   */
  public Tls withHostNameVerification(boolean on) {
    return new Tls(context, trust, keys, on);
  }

  /**
   * Returns the context from which connections are made.
   *
   * @throws IllegalStateException if that is the JVM's default one, and it cannot be loaded
   */
  SSLContext sslContext() {
    try {
      return context != null ? context : SSLContext.getDefault();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(
          "The JVM's default SSLContext cannot be loaded. Check the javax.net.ssl properties.", e);
    }
  }

  /** Returns whether a server's certificate must name its host. */
  public boolean verifiesHostName() {
    return verifiesHostName;
  }

  @Override
  public String toString() {
    String source = hasUsersContext() ? "SSLContext" : trust == null ? "system" : "PEM";
    return "Tls[trust=%s%s, verifiesHostName=%s]"
        .formatted(source, keys == null ? "" : ", client certificate", verifiesHostName);
  }

  private boolean hasUsersContext() {
    return context != null && trust == null && keys == null;
  }

  private Tls withManagers(TrustManager @Nullable [] trust, KeyManager @Nullable [] keys) {
    if (hasUsersContext()) {
      throw new IllegalStateException(
          "PEM files cannot be added to an SSLContext. Start from Tls.defaults().");
    }
    try {
      SSLContext made = SSLContext.getInstance("TLS");
      made.init(keys, trust, null);
      return new Tls(made, trust, keys, verifiesHostName);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM cannot set up TLS: " + e.getMessage(), e);
    }
  }
}
