package dev.holdfast.testkit;

import dev.holdfast.testkit.Authority.Identity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * A private CA, with a server certificate and a client certificate that it signed, as PEM files.
 * Keys are EC P-256, in unencrypted PKCS #8. The files last until the JVM ends. Immutable and
 * thread-safe.
 */
public final class Certificates {
  private final Path directory = Janitor.get().newDirectory();
  private final Authority authority;
  private final SSLContext sslContext;

  private Certificates(Authority authority, List<String> names)
      throws GeneralSecurityException, IOException {
    this.authority = authority;
    Identity server = authority.issue("Holdfast test server", names);
    Identity client = authority.issue("Holdfast test client", List.of("client.invalid"));
    write(caCertificate(), "CERTIFICATE", authority.certificate().getEncoded());
    write(serverCertificate(), "CERTIFICATE", server.certificate().getEncoded());
    write(serverKey(), "PRIVATE KEY", server.key().getEncoded());
    write(clientCertificate(), "CERTIFICATE", client.certificate().getEncoded());
    write(clientKey(), "PRIVATE KEY", client.key().getEncoded());
    sslContext = clientContext(authority.certificate(), client);
  }

  /**
   * Makes a new CA, and a server certificate for these host names and IP addresses. With none, it
   * is for {@code localhost} and {@code 127.0.0.1}.
   */
  public static Certificates generate(String... serverNames) {
    try {
      return issue(new Authority(), serverNames);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Cannot make a certificate authority", e);
    }
  }

  /** New certificates from the same CA, for other names: one wrong node among right ones. */
  public Certificates withServerNames(String... serverNames) {
    return issue(authority, serverNames);
  }

  /** The CA's certificate, which clients must trust. */
  public Path caCertificate() {
    return directory.resolve("ca.crt");
  }

  /** The certificate that servers show. */
  public Path serverCertificate() {
    return directory.resolve("server.crt");
  }

  /** The key of the server certificate. */
  public Path serverKey() {
    return directory.resolve("server.key");
  }

  /** A certificate for clients to show. */
  public Path clientCertificate() {
    return directory.resolve("client.crt");
  }

  /** The key of the client certificate. */
  public Path clientKey() {
    return directory.resolve("client.key");
  }

  /** A context that trusts only this CA, and shows the client certificate when asked. */
  public SSLContext sslContext() {
    return sslContext;
  }

  private static Certificates issue(Authority authority, String... names) {
    try {
      return new Certificates(
          authority, names.length == 0 ? List.of("localhost", Port.HOST) : List.of(names));
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("Cannot make certificates for " + List.of(names), e);
    }
  }

  private static void write(Path file, String label, byte[] der) throws IOException {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    Files.writeString(
        file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
  }

  private static SSLContext clientContext(Certificate trusted, Identity client)
      throws GeneralSecurityException, IOException {
    char[] password = "unused".toCharArray();
    KeyStore own = emptyStore();
    own.setKeyEntry("client", client.key(), password, new Certificate[] {client.certificate()});
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(own, password);

    KeyStore anchors = emptyStore();
    anchors.setCertificateEntry("ca", trusted);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(anchors);

    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}
