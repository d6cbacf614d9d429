package dev.holdfast.testkit;

import static java.util.stream.Collectors.joining;

import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What a {@link SentinelGroup} and a {@link RedisCluster} share: servers that end together, and
 * optional proxies in front of them. To break a server, use its own methods. Thread-safe.
 */
public abstract class ServerGroup implements AutoCloseable {
  // Filled only while the group starts.
  private final List<RedisServer> servers = new ArrayList<>();
  private final Map<RedisServer, FaultProxy> proxies = new LinkedHashMap<>();

  private final Deque<Runnable> closers = new ArrayDeque<>();

  ServerGroup() {}

  /** The URI for a client, with any passwords. It names the servers, not their proxies. */
  public final String uri() {
    return uri(RedisServer::address);
  }

  /** Like {@link #uri()}, naming the proxies. Use it with {@link #addressMap()}. */
  public final String proxiedUri() {
    return uri(server -> proxyOf(server).address());
  }

  /** The data nodes, running or not, always in the same order. */
  public final List<RedisServer> nodes() {
    return servers.stream().filter(server -> !server.config().sentinel).toList();
  }

  /** The certificates in use. Throws {@link IllegalStateException} without TLS. */
  public final Certificates certificates() {
    return servers.get(0).certificates();
  }

  /** The proxy of this server. Throws {@link IllegalStateException} if it has none. */
  public final FaultProxy proxyOf(RedisServer server) {
    FaultProxy proxy = proxies.get(checkMember(server));
    if (proxy == null) {
      throw new IllegalStateException("The group was started without proxies()");
    }
    return proxy;
  }

  /** Every proxy, or none if the group was started without them. */
  public final List<FaultProxy> proxies() {
    return List.copyOf(proxies.values());
  }

  /** From each server's announced {@code host:port} to its proxy's. Empty without proxies. */
  public final Map<String, String> addressMap() {
    Map<String, String> map = new LinkedHashMap<>();
    proxies.forEach((server, proxy) -> map.put(server.address(), proxy.address()));
    return Collections.unmodifiableMap(map);
  }

  /** Ends every server and proxy. It can be called again. */
  @Override
  public final synchronized void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  abstract String uri(Function<RedisServer, String> address);

  final List<RedisServer> servers() {
    return List.copyOf(servers);
  }

  final synchronized void onClose(Runnable closer) {
    closers.push(closer);
  }

  /** Reserves ports for this many servers, and starts none. */
  final List<RedisServer> add(int count, NodeConfig config, boolean proxied) {
    List<RedisServer> added = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      RedisServer server = new RedisServer(config.copy());
      onClose(server::close);
      added.add(server);
      if (proxied) {
        FaultProxy proxy = FaultProxy.start(server);
        onClose(proxy::close);
        proxies.put(server, proxy);
      }
    }
    servers.addAll(added);
    return added;
  }

  /** Leaves nothing running if the start fails. */
  final void startBy(Runnable steps) {
    try {
      steps.run();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  final RedisServer checkMember(RedisServer server) {
    if (!servers.contains(server)) {
      throw new IllegalArgumentException(server + " is not in this group");
    }
    return server;
  }

  final RedisServer serverAt(int port) {
    return servers.stream()
        .filter(server -> server.port() == port)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("Port " + port + " is not in this group"));
  }

  static List<RedisServer> running(List<RedisServer> servers) {
    return servers.stream().filter(RedisServer::isRunning).toList();
  }

  /** The answers of the servers that give one. */
  static <T> Stream<T> ask(List<RedisServer> servers, Function<RedisServer, T> question) {
    List<T> answers = new ArrayList<>();
    for (RedisServer server : running(servers)) {
      try {
        answers.add(question.apply(server));
      } catch (UncheckedIOException | ErrorReplyException e) {
        // The test may be breaking this one at this very moment.
      }
    }
    return answers.stream();
  }

  static String join(List<RedisServer> servers, Function<RedisServer, String> address) {
    return servers.stream().map(address).collect(joining(","));
  }
}
