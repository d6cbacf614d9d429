package dev.holdfast.internal.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Outcome;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.dispatch.Dispatcher;
import dev.holdfast.internal.event.Events;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.io.Network;
import dev.holdfast.internal.netty.NettyLoop;
import dev.holdfast.internal.topology.Standalone;
import dev.holdfast.internal.topology.Topology;
import dev.holdfast.internal.topology.cluster.ClusterTopology;
import dev.holdfast.internal.topology.sentinel.SentinelTopology;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** One client's layers, put together, from its first connection to its close. Thread-safe. */
public final class Engine {
  /** Bounds a wait for a loop that a user's callback is holding up. */
  private static final long LOOP_WAIT_SECONDS = 5;

  private final Settings settings;
  private final Loop loop;
  private final Events events;
  private final Topology topology;
  private final Dispatcher dispatcher;
  private final Set<Runnable> dependents = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closing = new AtomicBoolean();
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

  /** Makes one on any clock and network. It does not connect. */
  public Engine(Settings settings, Loop loop, Function<Endpoint, Network> networks) {
    this.settings = settings;
    this.loop = loop;
    this.events = new Events(loop, settings.listeners());
    Events listeners = events;
    Function<Endpoint, Dialer> dialers =
        side -> new Dialer(loop, networks.apply(side), side, listeners);
    Dialer data = dialers.apply(settings.data());
    this.topology =
        switch (settings.layout()) {
          case STANDALONE -> new Standalone(settings, data);
          case CLUSTER -> new ClusterTopology(settings, data);
          case SENTINEL ->
              new SentinelTopology(
                  settings, data, dialers.apply(requireNonNull(settings.sentinel()).endpoint()));
        };
    this.dispatcher =
        new Dispatcher(settings, loop, topology, events, data.network().hasDirectLinks());
  }

  /** Makes one on the real network, and tries once to connect. Throws what waiting cannot mend. */
  public static Engine connect(Settings settings) {
    NettyLoop loop = new NettyLoop();
    Engine engine = new Engine(settings, loop, loop::network);
    CompletableFuture<Optional<Fault>> tried = new CompletableFuture<>();
    loop.execute(
        () -> engine.topology.connect(fault -> tried.complete(Optional.ofNullable(fault))));
    Fault fault = await(tried, Long.MAX_VALUE).flatMap(Function.identity()).orElse(null);
    if (fault != null && fault.permanent()) {
      engine.close();
      throw fault.toException("Cannot connect: " + fault.detail() + ".", Outcome.NOT_APPLIED);
    }
    if (fault != null) {
      LoggerFactory.getLogger("dev.holdfast")
          .warn("Not connected yet: {}. Calls will keep trying.", fault.detail());
    }
    return engine;
  }

  public Settings settings() {
    return settings;
  }

  public Loop loop() {
    return loop;
  }

  public Events events() {
    return events;
  }

  public Dispatcher dispatcher() {
    return dispatcher;
  }

  public Topology topology() {
    return topology;
  }

  /** Returns whether {@link #close} has begun, so that a new dependent may never be run. */
  public boolean isClosed() {
    return closing.get();
  }

  /** Has {@link #close} run {@code closer} first, on the closing thread, while calls still work. */
  public void addDependent(Runnable closer) {
    dependents.add(closer);
  }

  public void removeDependent(Runnable closer) {
    dependents.remove(closer);
  }

  public void disconnect(boolean replica) {
    onLoop(() -> topology.disconnect(replica));
  }

  public void disconnect() {
    onLoop(
        () -> {
          topology.disconnect(true);
          topology.disconnect(false);
          topology.rest();
        });
  }

  public void close() {
    if (closing.compareAndSet(false, true)) {
      try {
        List.copyOf(dependents).forEach(Runnable::run);
      } finally {
        dispatcher.close(
            () -> {
              loop.stop();
              closed.complete(true);
            });
      }
    }
    if (!loop.inLoop()) {
      await(closed, LOOP_WAIT_SECONDS);
    }
  }

  /** Runs {@code task} after the calls that this thread has made have been handed on. */
  private void onLoop(Runnable task) {
    CompletableFuture<Boolean> ran = new CompletableFuture<>();
    loop.execute(
        () -> {
          task.run();
          ran.complete(true);
        });
    if (!loop.inLoop() && !closing.get()) {
      await(ran, LOOP_WAIT_SECONDS);
    }
  }

  /** The work goes on if the wait is cut short. An interrupted thread keeps its flag. */
  private static <T> Optional<T> await(CompletableFuture<T> future, long seconds) {
    try {
      return Optional.of(future.get(seconds, SECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    } catch (ExecutionException | TimeoutException e) {
      return Optional.empty();
    }
  }
}
