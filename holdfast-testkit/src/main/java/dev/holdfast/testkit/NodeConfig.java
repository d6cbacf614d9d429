package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The settings of one process, and the configuration file that they make. */
final class NodeConfig {
  // The kit, the sentinels and the replicas have users of their own, so that a test can change or
  // lock out the default user and break nothing but its client.
  static final String ADMIN = "holdfast-testkit";
  static final String REPLICATOR = "holdfast-replication";
  static final String SECRET = UUID.randomUUID().toString();

  static final String SOCKET_FILE = "redis.sock";

  @Nullable RedisBinary binary;
  @Nullable String password;
  @Nullable Certificates certificates;
  boolean clientCertificateRequired;
  boolean persistent;
  boolean unixSocket;
  boolean sentinel;
  String host = Port.HOST;
  private final List<String> lines = new ArrayList<>();

  /** A copy with the same program, host and TLS, but no password, users or extra lines. */
  NodeConfig copyTransport() {
    NodeConfig copy = new NodeConfig();
    copy.binary = binary;
    copy.certificates = certificates;
    copy.clientCertificateRequired = clientCertificateRequired;
    copy.host = host;
    return copy;
  }

  NodeConfig copyWithoutLines() {
    NodeConfig copy = copyTransport();
    copy.password = password;
    copy.persistent = persistent;
    copy.unixSocket = unixSocket;
    copy.sentinel = sentinel;
    return copy;
  }

  NodeConfig copy() {
    NodeConfig copy = copyWithoutLines();
    copy.addAll(this);
    return copy;
  }

  RedisBinary binary() {
    return binary == null ? RedisBinary.get() : binary;
  }

  void add(String directive, Object... values) {
    lines.add(line(directive, values));
  }

  void addAll(NodeConfig other) {
    lines.addAll(other.lines);
  }

  void addUser(String name, String password, String... rules) {
    List<String> words = new ArrayList<>(List.of(name, "on", ">" + password));
    String allRules = rules.length == 0 ? "~* &* +@all" : String.join(" ", rules);
    words.addAll(List.of(allRules.strip().split("\\s+")));
    add("user", words.toArray());
  }

  /** The start of a URI, up to its first host. */
  String uriPrefix(String topology) {
    return (certificates == null ? "redis" : "rediss")
        + topology
        + "://"
        + (password == null ? "" : ":" + percentEncode(password) + "@");
  }

  static String percentEncode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  List<String> render(int port, Path directory) {
    NodeConfig file = new NodeConfig();
    file.add("dir", directory);
    // A host name may resolve to either loopback address. The dash makes the second optional.
    file.add(
        "bind", host.equals(Port.HOST) ? new Object[] {host} : new Object[] {Port.HOST, "-::1"});
    addPort(file, port);
    file.addUser(ADMIN, SECRET);
    if (password != null) {
      file.add("requirepass", password);
    }
    if (unixSocket) {
      file.add("unixsocket", directory.resolve(SOCKET_FILE));
    }
    if (!sentinel) {
      addDataSettings(file);
    }
    file.addAll(this);
    return file.lines;
  }

  private void addPort(NodeConfig file, int port) {
    if (certificates == null) {
      if (clientCertificateRequired) {
        throw new IllegalStateException("requireClientCertificate() needs tls()");
      }
      file.add("port", port);
      return;
    }
    if (!binary().supportsTls()) {
      throw new IllegalStateException(binary() + " was built without TLS");
    }
    file.add("port", 0);
    file.add("tls-port", port);
    file.add("tls-ca-cert-file", certificates.caCertificate());
    file.add("tls-cert-file", certificates.serverCertificate());
    file.add("tls-key-file", certificates.serverKey());
    file.add("tls-auth-clients", clientCertificateRequired ? "yes" : "no");
    file.add("tls-replication", "yes");
    file.add("tls-cluster", "yes");
  }

  private void addDataSettings(NodeConfig file) {
    file.add("save", "");
    file.add("appendonly", persistent ? "yes" : "no");
    // What a process has written survives its death without fsync.
    file.add("appendfsync", "no");
    // A sync through a file begins at once, and the replica is online as soon as it ends.
    file.add("repl-diskless-sync", "no");
    file.addUser(REPLICATOR, SECRET);
    file.add("masteruser", REPLICATOR);
    file.add("masterauth", SECRET);
    if (!host.equals(Port.HOST)) {
      file.add("replica-announce-ip", host);
    }
    if (binary().isAtLeast(7, 0)) {
      file.add("enable-debug-command", "yes");
    }
  }

  private static String line(String directive, Object... values) {
    if (!directive.matches("[\\w.-]+")) {
      throw new IllegalArgumentException(
          "A directive is one word, with its values apart: config(\"maxmemory\", \"10mb\")");
    }
    StringBuilder line = new StringBuilder(directive);
    for (Object value : values) {
      line.append(" \"");
      for (byte b : value.toString().getBytes(UTF_8)) {
        boolean plain = b >= ' ' && b <= '~' && b != '"' && b != '\\';
        line.append(plain ? Character.toString(b) : "\\x" + HexFormat.of().toHexDigits(b));
      }
      line.append('"');
    }
    return line.toString();
  }
}
