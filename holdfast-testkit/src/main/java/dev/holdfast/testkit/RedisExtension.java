package dev.holdfast.testkit;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ExtensionContext.Store;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives JUnit 5 tests a {@link RedisServer}, a {@link FaultProxy} in front of it, a {@link
 * SentinelGroup} or a {@link RedisCluster} as a parameter, and closes it afterwards.
 *
 * <pre><code>
 * &#64;Test
 * &#64;ExtendWith(RedisExtension.class)
 * void survivesAFailover(SentinelGroup group) { ... }
 * </code></pre>
 *
 * <p>Each test gets its own, which its {@code BeforeEach} and {@code AfterEach} methods share. One
 * that a {@code BeforeAll} method or the constructor asks for is shared by the whole class. When a
 * test fails, the end of each server's log is attached to the failure.
 *
 * <p>For other settings, put {@code new RedisExtension().with(builder)} in a field marked {@code
 * RegisterExtension}. Thread-safe, as long as those builders are not changed.
 */
@SuppressWarnings("exports") // JUnit is optional: whoever uses this class reads it already.
public final class RedisExtension
    implements ParameterResolver, AfterEachCallback, AfterAllCallback {
  private static final Namespace NAMESPACE = Namespace.create(RedisExtension.class);
  private static final int LOG_LINES = 15;

  // In the order of closing.
  private static final List<Class<? extends AutoCloseable>> TYPES =
      List.of(FaultProxy.class, RedisServer.class, SentinelGroup.class, RedisCluster.class);

  private final RedisServer.Builder server;
  private final SentinelGroup.Builder group;
  private final RedisCluster.Builder cluster;

  /** An extension that starts everything with its defaults. */
  public RedisExtension() {
    this(RedisServer.builder(), SentinelGroup.builder(), RedisCluster.builder());
  }

  private RedisExtension(
      RedisServer.Builder server, SentinelGroup.Builder group, RedisCluster.Builder cluster) {
    this.server = server;
    this.group = group;
    this.cluster = cluster;
  }

  /** A copy that starts servers with this builder. */
  public RedisExtension with(RedisServer.Builder server) {
    return new RedisExtension(server, group, cluster);
  }

  /** A copy that starts Sentinel groups with this builder. */
  public RedisExtension with(SentinelGroup.Builder group) {
    return new RedisExtension(server, group, cluster);
  }

  /** A copy that starts clusters with this builder. */
  public RedisExtension with(RedisCluster.Builder cluster) {
    return new RedisExtension(server, group, cluster);
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return TYPES.contains(parameter.getParameter().getType());
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Store store = context.getStore(NAMESPACE);
    Class<?> type = parameter.getParameter().getType();
    if (type == SentinelGroup.class) {
      return provide(store, SentinelGroup.class, group::start);
    }
    if (type == RedisCluster.class) {
      return provide(store, RedisCluster.class, cluster::start);
    }
    RedisServer target = provide(store, RedisServer.class, server::start);
    return type == RedisServer.class
        ? target
        : provide(store, FaultProxy.class, () -> FaultProxy.start(target));
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    Store store = context.getStore(NAMESPACE);
    context.getExecutionException().ifPresent(failure -> attachLogs(store, failure));
    closeOwn(store);
  }

  @Override
  public void afterAll(ExtensionContext context) throws Exception {
    closeOwn(context.getStore(NAMESPACE));
  }

  private static <T> T provide(Store store, Class<T> type, Supplier<T> start) {
    // Not getOrComputeIfAbsent: it would store a failure to start, and throw it at every look-up.
    T started = store.get(type, type);
    if (started == null) {
      started = start.get();
      store.put(type, started);
    }
    return started;
  }

  /** A store reads through to the class's store, but removes only from itself. */
  private static void closeOwn(Store store) throws Exception {
    for (Class<? extends AutoCloseable> type : TYPES) {
      AutoCloseable own = store.remove(type, type);
      if (own != null) {
        own.close();
      }
    }
  }

  private static void attachLogs(Store store, Throwable failure) {
    for (Class<?> type : TYPES) {
      Object started = store.get(type);
      if (started instanceof RedisServer one) {
        failure.addSuppressed(new ServerLog(one));
      } else if (started instanceof ServerGroup many) {
        many.servers().forEach(each -> failure.addSuppressed(new ServerLog(each)));
      }
    }
  }

  /** Carries a log into the test's report, whichever tool prints that. */
  private static final class ServerLog extends Exception {
    ServerLog(RedisServer server) {
      super("The log of " + server + " ends:\n" + tail(server.log()), null, false, false);
    }

    private static String tail(String log) {
      return log.lines().skip(Math.max(0, log.lines().count() - LOG_LINES)).collect(joining("\n"));
    }
  }
}
