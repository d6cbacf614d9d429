package dev.holdfast.internal.tls;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.interfaces.RSAKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** Makes the JDK's trust and key managers from PEM files. */
public final class KeyStores {
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_ZERO = {0x02, 0x01, 0x00};

  private KeyStores() {}

  public static TrustManager[] trusting(Path pem) {
    PemFile file = new PemFile(pem);
    try {
      KeyStore store = emptyStore();
      for (Certificate certificate : certificates(file)) {
        store.setCertificateEntry("trusted-" + store.size(), certificate);
      }
      var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      return factory.getTrustManagers();
    } catch (GeneralSecurityException | IOException e) {
      throw file.unusable(e.toString());
    }
  }

  public static KeyManager[] identifying(Path certificates, Path privateKey) {
    PemFile chainFile = new PemFile(certificates);
    Certificate[] chain = certificates(chainFile).toArray(Certificate[]::new);
    try {
      PrivateKey key = privateKey(new PemFile(privateKey), chain[0].getPublicKey(), certificates);
      // The store never leaves memory, but some providers refuse an empty password.
      char[] password = "holdfast".toCharArray();
      KeyStore store = emptyStore();
      store.setKeyEntry("client", key, password, chain);
      var factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(store, password);
      return factory.getKeyManagers();
    } catch (GeneralSecurityException | IOException e) {
      throw chainFile.unusable(e.toString());
    }
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    return store;
  }

  private static List<Certificate> certificates(PemFile file) {
    List<Certificate> certificates = new ArrayList<>();
    for (PemFile.Block block : file.blocks("CERTIFICATE")) {
      try {
        var der = new ByteArrayInputStream(file.decode(block));
        certificates.add(CertificateFactory.getInstance("X.509").generateCertificate(der));
      } catch (CertificateException e) {
        throw file.unusable("certificate " + (certificates.size() + 1) + " is damaged");
      }
    }
    return certificates.stream().distinct().toList();
  }

  private static PrivateKey privateKey(PemFile file, PublicKey certified, Path certificates)
      throws GeneralSecurityException {
    List<PemFile.Block> blocks = file.blocks("PRIVATE KEY");
    if (blocks.size() > 1) {
      throw file.unusable("it holds " + blocks.size() + " private keys, and must hold one");
    }
    PemFile.Block block = blocks.get(0);
    if (block.label().startsWith("ENCRYPTED") || block.body().contains("Proc-Type:")) {
      throw file.unusable(
          "the key is encrypted. Decrypt it with openssl pkey, or use Tls.of(SSLContext)");
    }
    byte[] pkcs8 =
        switch (block.label()) {
          case "PRIVATE KEY" -> file.decode(block);
          case "RSA PRIVATE KEY", "EC PRIVATE KEY" -> asPkcs8(file.decode(block), certified);
          default -> throw file.unusable("its " + block + " is not PKCS#8, PKCS#1 or SEC 1");
        };
    String owner = "the first certificate in " + certificates;
    try {
      String algorithm = certified.getAlgorithm();
      var key = KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
      if (!arePair(key, certified)) {
        throw file.unusable("the key does not belong to " + owner);
      }
      return key;
    } catch (InvalidKeySpecException e) {
      throw file.unusable(
          "the key is damaged, or is not the " + certified.getAlgorithm() + " key of " + owner);
    }
  }

  /** A wrong key would otherwise show only as a handshake that the server breaks off. */
  private static boolean arePair(PrivateKey key, PublicKey certified)
      throws GeneralSecurityException {
    if (key instanceof RSAKey mine && certified instanceof RSAKey theirs) {
      return mine.getModulus().equals(theirs.getModulus());
    }
    String algorithm = certified.getAlgorithm();
    Signature signature =
        Signature.getInstance(algorithm.equals("EC") ? "SHA256withECDSA" : algorithm);
    signature.initSign(key);
    signature.update((byte) 0);
    byte[] signed = signature.sign();
    signature.initVerify(certified);
    signature.update((byte) 0);
    return signature.verify(signed);
  }

  /** PKCS#8 is a bare key after its algorithm, which is the first field of the public key too. */
  private static byte[] asPkcs8(byte[] bareKey, PublicKey certified) {
    byte[] info = certified.getEncoded();
    int start = contentStart(info, 0);
    byte[] algorithm = Arrays.copyOfRange(info, start, contentEnd(info, start));
    return der(SEQUENCE, VERSION_ZERO, algorithm, der(OCTET_STRING, bareKey));
  }

  private static int contentStart(byte[] der, int tag) {
    byte length = der[tag + 1];
    return tag + 2 + (length < 0 ? length & 0x7F : 0);
  }

  private static int contentEnd(byte[] der, int tag) {
    int start = contentStart(der, tag);
    int length = Math.max(0, der[tag + 1]);
    for (int i = tag + 2; i < start; i++) {
      length = (length << 8) | (der[i] & 0xFF);
    }
    return start + length;
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    int lengthBytes = Math.max(1, Integer.BYTES - Integer.numberOfLeadingZeros(length) / 8);
    if (length >= 0x80) {
      out.write(0x80 | lengthBytes);
    }
    for (int i = lengthBytes - 1; i >= 0; i--) {
      out.write(length >>> (8 * i));
    }
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
