package dev.holdfast;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TlsTest {
  private static final Path PEM = Path.of("src/test/resources/pem");

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "rsa.crt,rsa-pkcs1.key",
    "rsa.crt,rsa-pkcs8.key",
    "ec.crt,ec-sec1.key",
    "ec.crt,ec-pkcs8.key",
    "ed25519.crt,ed25519-pkcs8.key"
  })
  void eachKindOfKeyProvesItsCertificate(String certificate, String key) throws Exception {
    Tls tls = selfTrusting(PEM.resolve(certificate), PEM.resolve(key));
    assertThat(clientSeenByServer(tls, tls)).isEqualTo("CN=" + certificate.replace("crt", "test"));
  }

  @Test
  void privateAuthorityIsTrustedOnlyWhenItIsGiven() {
    Tls server = selfTrusting(PEM.resolve("ec.crt"), PEM.resolve("ec-sec1.key"));
    Tls other = server.withTrustedCertificates(PEM.resolve("rsa.crt"));

    assertThatThrownBy(() -> clientSeenByServer(other, server)).isInstanceOf(SSLException.class);
    assertThatThrownBy(() -> clientSeenByServer(Tls.defaults(), server))
        .isInstanceOf(SSLException.class);
  }

  static List<Function<String, byte[]>> waysToSave() {
    return List.of(
        text -> text.replace("\n", "\r\n").getBytes(UTF_8),
        text -> ("\ufeff" + text).getBytes(UTF_8),
        text -> text.getBytes(UTF_16),
        text -> ("\ufeff" + text).getBytes(UTF_16LE),
        text -> ("Bag Attributes\n    friendlyName: café\n" + text + "the end").getBytes(UTF_8),
        text -> text.indent(4).getBytes(UTF_8),
        text -> text.replace("\n", " ").getBytes(UTF_8),
        text -> text.replace("\n", "\\n").getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("waysToSave")
  void oneFileWithCertificateAndKeyIsReadHoweverItWasSaved(Function<String, byte[]> save)
      throws Exception {
    String text =
        Files.readString(PEM.resolve("ec-sec1.key")) + Files.readString(PEM.resolve("ec.crt"));
    Path both = Files.write(directory.resolve("both.pem"), save.apply(text));
    Tls tls = selfTrusting(both, both);
    assertThat(clientSeenByServer(tls, tls)).isEqualTo("CN=ec.test");
  }

  @ParameterizedTest
  @CsvSource({
    "missing.crt, ec-sec1.key, does not exist",
    "README.md, ec-sec1.key, is not PEM",
    "rsa-pkcs1.key, rsa.crt, holds no CERTIFICATE",
    "ec.crt, ec.crt, holds no PRIVATE KEY",
    "ec.crt, encrypted-pkcs8.key, the key is encrypted",
    "ec.crt, encrypted-sec1.key, the key is encrypted",
    "ec.crt, rsa-pkcs1.key, is not the EC key of",
    "rsa.crt, ec-pkcs8.key, is not the RSA key of"
  })
  void fileThatCannotBeUsedSaysWhy(String certificate, String key, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Tls.defaults().withClientCertificate(PEM.resolve(certificate), PEM.resolve(key)))
        .withMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource({"ec.crt,EC,256", "rsa.crt,RSA,2048"})
  void keyOfAnotherCertificateIsRefused(String certificate, String algorithm, int bits)
      throws Exception {
    var generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(bits);
    String body =
        Base64.getEncoder().encodeToString(generator.generateKeyPair().getPrivate().getEncoded());
    Path key =
        Files.writeString(
            directory.resolve("other.key"),
            "-----BEGIN PRIVATE KEY-----\n" + body + "\n-----END PRIVATE KEY-----\n");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Tls.defaults().withClientCertificate(PEM.resolve(certificate), key))
        .withMessageContaining("does not belong");
  }

  @Test
  void bundleThatWasCutShortIsRefused() throws Exception {
    String whole = Files.readString(PEM.resolve("ec.crt"));
    Path cut = Files.writeString(directory.resolve("cut.pem"), whole + whole.substring(0, 100));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Tls.defaults().withTrustedCertificates(cut))
        .withMessageContaining("no END line");
  }

  @Test
  void emptyFileIsCalledEmpty() throws Exception {
    Path empty = Files.createFile(directory.resolve("empty.pem"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Tls.defaults().withTrustedCertificates(empty))
        .withMessageContaining("it is empty");
  }

  @Test
  void hostNameIsVerifiedUnlessSwitchedOff() throws Exception {
    Tls own = Tls.of(SSLContext.getDefault());
    assertThat(List.of(Tls.defaults(), own)).allMatch(Tls::verifiesHostName);
    Tls lax =
        Tls.defaults()
            .withHostNameVerification(false)
            .withTrustedCertificates(PEM.resolve("ec.crt"));
    assertThat(lax.verifiesHostName()).isFalse();
  }

  @Test
  void usersContextIsNeverSilentlyReplaced() throws Exception {
    Tls own = Tls.of(SSLContext.getDefault());
    assertThatIllegalStateException()
        .isThrownBy(() -> own.withTrustedCertificates(PEM.resolve("ec.crt")));
  }

  private static Tls selfTrusting(Path certificate, Path key) {
    return Tls.defaults()
        .withTrustedCertificates(certificate)
        .withClientCertificate(certificate, key);
  }

  /** Shakes hands in memory, with a server that demands a certificate. */
  private static String clientSeenByServer(Tls clientTls, Tls serverTls) throws SSLException {
    SSLEngine client = clientTls.sslContext().createSSLEngine();
    client.setUseClientMode(true);
    SSLEngine server = serverTls.sslContext().createSSLEngine();
    server.setUseClientMode(false);
    server.setNeedClientAuth(true);
    ByteBuffer up = ByteBuffer.allocate(1 << 17);
    ByteBuffer down = ByteBuffer.allocate(1 << 17);
    for (int round = 0; round < 30; round++) {
      step(client, down, up);
      step(server, up, down);
    }
    return server.getSession().getPeerPrincipal().getName();
  }

  private static void step(SSLEngine engine, ByteBuffer in, ByteBuffer out) throws SSLException {
    engine.wrap(ByteBuffer.allocate(0), out);
    engine.unwrap(in.flip(), ByteBuffer.allocate(1 << 15));
    in.compact();
    for (Runnable task = engine.getDelegatedTask();
        task != null;
        task = engine.getDelegatedTask()) {
      task.run();
    }
  }
}
