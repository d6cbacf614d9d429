package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.net.IDN;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import javax.security.auth.x500.X500Principal;

/** A private certificate authority, with P-256 keys because they are quick to make. */
final class Authority {
  private static final byte[] ECDSA_WITH_SHA256 = Der.sequence(Der.objectId("2a8648ce3d040302"));
  private static final byte[] BASIC_CONSTRAINTS = Der.objectId("551d13");
  private static final byte[] SUBJECT_ALT_NAME = Der.objectId("551d11");
  private static final byte[] VERSION_3 = Der.tagged(0xa0, Der.integer((byte) 2));
  private static final int DNS_NAME = 0x82;
  private static final int IP_ADDRESS = 0x87;
  private static final SecureRandom RANDOM = new SecureRandom();

  record Identity(Certificate certificate, PrivateKey key) {}

  private final String name = "Holdfast test CA " + UUID.randomUUID();
  private final KeyPair keys;
  private final Certificate certificate;

  Authority() throws GeneralSecurityException {
    keys = newKeys();
    byte[] isAuthority = Der.octets(Der.sequence(Der.TRUE));
    certificate = sign(name, keys, Der.sequence(BASIC_CONSTRAINTS, Der.TRUE, isAuthority));
  }

  Certificate certificate() {
    return certificate;
  }

  Identity issue(String subject, List<String> names) throws GeneralSecurityException, IOException {
    byte[][] encoded = new byte[names.size()][];
    for (int i = 0; i < encoded.length; i++) {
      String host = names.get(i);
      encoded[i] =
          host.matches("\\d+(\\.\\d+){3}|.*:.*")
              ? Der.tagged(IP_ADDRESS, InetAddress.getAllByName(host)[0].getAddress())
              : Der.tagged(DNS_NAME, IDN.toASCII(host).getBytes(US_ASCII));
    }
    KeyPair subjectKeys = newKeys();
    byte[] extension = Der.sequence(SUBJECT_ALT_NAME, Der.octets(Der.sequence(encoded)));
    return new Identity(sign(subject, subjectKeys, extension), subjectKeys.getPrivate());
  }

  private Certificate sign(String subject, KeyPair subjectKeys, byte[] extension)
      throws GeneralSecurityException {
    Instant now = Instant.now();
    byte[] body =
        Der.sequence(
            VERSION_3,
            Der.integer(new BigInteger(64, RANDOM).setBit(64).toByteArray()),
            ECDSA_WITH_SHA256,
            new X500Principal("CN=" + name).getEncoded(),
            Der.sequence(
                Der.time(now.minus(Duration.ofDays(1))), Der.time(now.plus(Duration.ofDays(365)))),
            new X500Principal("CN=" + subject).getEncoded(),
            subjectKeys.getPublic().getEncoded(),
            Der.tagged(0xa3, Der.sequence(extension)));
    Signature signature = Signature.getInstance("SHA256withECDSA");
    signature.initSign(keys.getPrivate());
    signature.update(body);
    byte[] signed = Der.sequence(body, ECDSA_WITH_SHA256, Der.bits(signature.sign()));
    return CertificateFactory.getInstance("X.509")
        .generateCertificate(new ByteArrayInputStream(signed));
  }

  private static KeyPair newKeys() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(256);
    return generator.generateKeyPair();
  }
}
