package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.NullUnmarked;
import org.jspecify.annotations.Nullable;

/**
 * One real {@code redis-server} process on a loopback port: a data node or a sentinel.
 *
 * <pre>{@code
 * try (RedisServer server = RedisServer.start()) {
 *   server.call("SET", "k", "v");
 *   server.kill();
 *   server.restartEmpty();
 * }
 * }</pre>
 *
 * <p>By default it has no password, saves nothing and allows {@code DEBUG}. Its port stays reserved
 * until {@link #close()}, also while it is down. If it is never closed, it ends with the JVM.
 * Thread-safe.
 */
public final class RedisServer implements AutoCloseable {
  private static final List<String> DATA_FILES =
      List.of("dump.rdb", "appendonly.aof", "appendonlydir");

  private final NodeConfig config;
  private final Port port;
  private final Path directory;
  private volatile @Nullable Process process;
  private volatile boolean frozen;
  private volatile @Nullable String finalLog;

  /** Reserves a port and starts nothing, so that nodes can be told of each other first. */
  RedisServer(NodeConfig config) {
    this.config = config;
    directory = Janitor.get().newDirectory();
    port = Port.reserve();
  }

  /** Starts a server with the defaults, and returns when it answers. */
  public static RedisServer start() {
    return builder().start();
  }

  /** A builder, for anything but the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** {@code 127.0.0.1}, or {@code localhost} in a group that announces host names. */
  public String host() {
    return config.host;
  }

  /** The port, which is the same after a restart. */
  public int port() {
    return port.number();
  }

  /** {@code host:port}. */
  public String address() {
    return host() + ":" + port();
  }

  /** A {@code redis://} or {@code rediss://} URI, with the password if there is one. */
  public String uri() {
    return uriAt(address());
  }

  /** The Unix socket's path. Throws {@link IllegalStateException} if there is none. */
  public Path unixSocket() {
    if (!config.unixSocket) {
      throw new IllegalStateException(this + " was started without unixSocket()");
    }
    return directory.resolve(NodeConfig.SOCKET_FILE);
  }

  /** The certificates in use. Throws {@link IllegalStateException} without TLS. */
  public Certificates certificates() {
    if (config.certificates == null) {
      throw new IllegalStateException(this + " was started without tls()");
    }
    return config.certificates;
  }

  /** The program that this server runs, with its version. */
  public RedisBinary binary() {
    return config.binary();
  }

  /** The id of the latest process. */
  public long pid() {
    return Objects.requireNonNull(process).pid();
  }

  /** Whether the process is alive and not frozen. */
  public boolean isRunning() {
    return isAlive() && !frozen;
  }

  /** All that the server has logged, across restarts. It can be read after {@link #close()}. */
  public synchronized String log() {
    if (finalLog != null) {
      return finalLog;
    }
    try {
      return Files.exists(logFile()) ? new String(Files.readAllBytes(logFile()), UTF_8) : "";
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read the log of " + this, e);
    }
  }

  /**
   * Opens a connection that the caller closes. It logs in as the kit's own user, {@code
   * holdfast-testkit}, which may do everything whatever becomes of the other users.
   */
  public RawConnection connect() {
    if (frozen) {
      throw new UncheckedIOException(new IOException(this + " is frozen"));
    }
    RawConnection connection = RawConnection.open(port(), config.certificates);
    try {
      connection.call("AUTH", NodeConfig.ADMIN, NodeConfig.SECRET);
      return connection;
    } catch (RuntimeException e) {
      connection.close();
      throw e;
    }
  }

  /** Runs one command on a new connection. See {@link RawConnection} for replies and failures. */
  @NullUnmarked
  public Object call(Object... command) {
    try (RawConnection connection = connect()) {
      return connection.call(command);
    }
  }

  /** Like {@link #call}, with bulk strings as {@code byte[]}. */
  @NullUnmarked
  public Object callBinary(Object... command) {
    try (RawConnection connection = connect()) {
      return connection.callBinary(command);
    }
  }

  /** The fields of one section of {@code INFO}, such as {@code replication}. */
  public Map<String, String> info(String section) {
    return fields(call("INFO", section));
  }

  /** Whether the server calls itself a primary. One that was replaced does so for a while. */
  public boolean isPrimary() {
    return "master".equals(info("replication").get("role"));
  }

  /** Ends the process with SIGKILL, and returns when it is gone. Does nothing if it is down. */
  public synchronized void kill() {
    if (process != null) {
      Janitor.kill(process);
    }
    frozen = false;
  }

  /**
   * Starts the server again on its port, with its data, and returns when that is loaded. A running
   * server saves and is killed first. One that is down or frozen has only what is on disk: all of
   * it if it is {@linkplain NodeBuilder#persistent() persistent}, else its last snapshot, if any.
   * What a sentinel or the cluster wrote to its configuration is kept.
   */
  public synchronized void restart() {
    beginRestart();
    awaitLoaded();
  }

  /** Like {@link #restart()}, but returns while the server may still answer {@code LOADING}. */
  public synchronized void beginRestart() {
    if (isRunning() && !config.sentinel && !config.persistent) {
      Wait.until(this + " to save", () -> "OK".equals(call("SAVE")));
    }
    kill();
    spawn();
    awaitListening();
  }

  /** Like {@link #restart()}, with no data. */
  public synchronized void restartEmpty() {
    kill();
    DATA_FILES.forEach(name -> Janitor.delete(directory.resolve(name)));
    restart();
  }

  /** Stops the process with SIGSTOP. Its connections stay open, and new ones get no answer. */
  public synchronized void freeze() {
    signal("STOP");
    frozen = true;
  }

  /** Lets a frozen process carry on. */
  public synchronized void thaw() {
    signal("CONT");
    frozen = false;
  }

  /**
   * Drops this primary's replicas and refuses them until {@link #healReplication()}, so that they
   * miss all later writes. They can still follow another primary.
   */
  public void cutOffReplicas() {
    call("ACL", "SETUSER", NodeConfig.REPLICATOR, "off");
    call("CLIENT", "KILL", "USER", NodeConfig.REPLICATOR);
  }

  /** Keeps this replica from any primary until {@link #healReplication()}. It still answers. */
  public void cutOffFromPrimary() {
    call("CONFIG", "SET", "masterauth", "cut-off");
    call("CLIENT", "KILL", "TYPE", "master");
  }

  /** Undoes {@link #cutOffReplicas()} and {@link #cutOffFromPrimary()} on this server. */
  public void healReplication() {
    call("ACL", "SETUSER", NodeConfig.REPLICATOR, "on");
    call("CONFIG", "SET", "masterauth", NodeConfig.SECRET);
  }

  /** Waits until this replica follows that primary, and has all that it has written so far. */
  public void awaitCaughtUpWith(RedisServer primary) {
    long offset = offset(primary.info("replication"), "master_repl_offset");
    Wait.until(
        this + " to catch up with " + primary,
        () -> {
          Map<String, String> theirs = primary.info("replication");
          Map<String, String> ours = info("replication");
          String online = "port=" + port() + ",state=online";
          return theirs.values().stream().anyMatch(value -> value.contains(online))
              && "up".equals(ours.get("master_link_status"))
              && Objects.equals(ours.get("master_replid"), theirs.get("master_replid"))
              && offset(ours, "slave_repl_offset") >= offset;
        });
  }

  /** Kills the process, deletes its files and frees its port. It can be called again. */
  @Override
  public synchronized void close() {
    if (finalLog == null) {
      kill();
      finalLog = log();
      Janitor.delete(directory);
      port.close();
    }
  }

  @Override
  public String toString() {
    return (config.sentinel ? "sentinel " : "redis-server ") + address();
  }

  NodeConfig config() {
    return config;
  }

  String uriAt(String address) {
    return config.uriPrefix("") + address;
  }

  /** Starts the servers side by side, and returns when all are ready. */
  static void launch(List<RedisServer> servers) {
    for (RedisServer server : servers) {
      server.writeConfig();
      server.spawn();
    }
    for (RedisServer server : servers) {
      server.awaitListening();
      server.awaitLoaded();
    }
  }

  /** Reads the {@code name:value} lines of {@code INFO} and {@code CLUSTER INFO}. */
  static Map<String, String> fields(Object reply) {
    Map<String, String> fields = new LinkedHashMap<>();
    Stream<String[]> lines = reply.toString().lines().map(line -> line.split(":", 2));
    lines.filter(parts -> parts.length == 2).forEach(parts -> fields.put(parts[0], parts[1]));
    return fields;
  }

  private static long offset(Map<String, String> info, String field) {
    return Long.parseLong(info.getOrDefault(field, "-1"));
  }

  private boolean isAlive() {
    Process current = process;
    return current != null && current.isAlive();
  }

  private void signal(String signal) {
    Process current = process;
    if (current == null || !current.isAlive()) {
      throw new IllegalStateException(this + " is down");
    }
    Janitor.signal(current, signal);
  }

  private Path logFile() {
    return directory.resolve("redis.log");
  }

  private Path configFile() {
    return directory.resolve("redis.conf");
  }

  private void writeConfig() {
    try {
      Files.write(configFile(), config.render(port(), directory));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + configFile(), e);
    }
  }

  private void spawn() {
    if (finalLog != null) {
      throw new IllegalStateException(this + " is closed");
    }
    ProcessBuilder builder =
        new ProcessBuilder(binary().path().toString(), configFile().toString())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(logFile().toFile()));
    if (config.sentinel) {
      builder.command().add("--sentinel");
    }
    try {
      process = Janitor.get().start(builder);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot run " + binary(), e);
    }
  }

  private void awaitListening() {
    awaitStartup("to listen", () -> connect().close());
  }

  private void awaitLoaded() {
    if (!config.sentinel) {
      awaitStartup("to load its data", () -> call("PING"));
    }
  }

  private void awaitStartup(String what, Runnable probe) {
    Wait.until(
        this + " " + what,
        () -> {
          if (!isAlive()) {
            throw new IllegalStateException(this + " ended as it started:\n" + safeLog());
          }
          try {
            probe.run();
            return true;
          } catch (ErrorReplyException e) {
            // Any other refusal, as at maxclients or from a stale replica, comes from a ready
            // server.
            return !e.code().equals("LOADING");
          }
        });
  }

  /** The server quotes a line that it refuses, and that line can hold a password. */
  private String safeLog() {
    return log().replaceAll("(?m)^(>>> '\\S+) .*$", "$1 ...'");
  }

  /** Settings for one server. Not thread-safe; it can start many servers. */
  public static final class Builder extends NodeBuilder<Builder> {
    private @Nullable RedisServer primary;

    private Builder() {}

    @Override
    Builder self() {
      return this;
    }

    /** Also listens on a Unix socket, at {@link RedisServer#unixSocket()}. */
    public Builder unixSocket() {
      node.unixSocket = true;
      return this;
    }

    /** Replicates this primary. With TLS, give both certificates from one CA. */
    public Builder replicaOf(RedisServer primary) {
      this.primary = primary;
      return this;
    }

    /**
     * Starts the server, and returns when it answers and, as a replica, has caught up.
     *
     * @throws IllegalStateException with the server's log, if it refuses its configuration
     */
    public RedisServer start() {
      NodeConfig config = node.copy();
      if (primary != null) {
        config.add("replicaof", primary.host(), primary.port());
      }
      RedisServer server = new RedisServer(config);
      try {
        launch(List.of(server));
        if (primary != null) {
          server.awaitCaughtUpWith(primary);
        }
        return server;
      } catch (RuntimeException e) {
        server.close();
        throw e;
      }
    }
  }
}
