package dev.holdfast.testkit;

/**
 * The settings of data nodes, which the builders of a server, a Sentinel group and a cluster share.
 * Not thread-safe.
 *
 * @param <B> the builder itself
 */
public abstract class NodeBuilder<B extends NodeBuilder<B>> {
  final NodeConfig node = new NodeConfig();

  NodeBuilder() {}

  abstract B self();

  /** The program to run. The default is {@link RedisBinary#get()}. */
  public B binary(RedisBinary binary) {
    node.binary = binary;
    return self();
  }

  /** The password of the default user, which {@code uri()} then carries. The default is none. */
  public B password(String password) {
    node.password = password;
    return self();
  }

  /**
   * Adds an ACL user with these rules, such as {@code "~app:* +@all -@dangerous"}. With no rules it
   * may do everything. The default user stays open unless it has a {@link #password}.
   */
  public B user(String name, String password, String... rules) {
    node.addUser(name, password, rules);
    return self();
  }

  /**
   * Adds a line to {@code redis.conf}, such as {@code config("maxmemory", "10mb")}. Each value is
   * one word of the line, and is quoted for you. It overrides the kit's own setting.
   */
  public B config(String directive, Object... values) {
    node.add(directive, values);
    return self();
  }

  /** Keeps an append-only file, so that acknowledged writes survive a kill. Off by default. */
  public B persistent() {
    node.persistent = true;
    return self();
  }

  /** Speaks only TLS, with new certificates for {@code localhost} and {@code 127.0.0.1}. */
  public B tls() {
    return tls(Certificates.generate());
  }

  /** Speaks only TLS, with these certificates. */
  public B tls(Certificates certificates) {
    node.certificates = certificates;
    return self();
  }

  /** Refuses clients that show no certificate from the CA. It needs {@link #tls()}. */
  public B requireClientCertificate() {
    node.clientCertificateRequired = true;
    return self();
  }
}
