package dev.holdfast.internal.netty;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.Address;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.io.DirectLink;
import dev.holdfast.internal.io.Link;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.io.Network;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.random.RandomGenerator;
import org.slf4j.LoggerFactory;

/** A loop on one Netty thread. Its threads are daemons: a client left open keeps no JVM alive. */
@SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for the thread to end.
public final class NettyLoop implements Loop {
  private final long origin = System.nanoTime();
  private final Transport transport = Transport.best();
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("holdfast-io", true), transport.handlers());
  private final EventLoop thread = group.next();
  private final ExecutorService workers =
      Executors.newCachedThreadPool(new DefaultThreadFactory("holdfast-worker", true));

  // Ledger ids come from here, and must differ between processes that start at the same moment.
  private final RandomGenerator random = new SplittableRandom(new SecureRandom().nextLong());

  /** Returns the network to one side. */
  public Network network(Endpoint endpoint) {
    return network(endpoint, InetAddress::getAllByName);
  }

  /** Returns the network to one side, with names looked up by {@code resolver}. */
  public Network network(Endpoint endpoint, Resolver resolver) {
    return new Network() {
      @Override
      public Link connect(Address address, Link.Handler handler) {
        return new NettyLink(NettyLoop.this, endpoint, address, handler).resolveWith(resolver);
      }

      @Override
      public boolean hasDirectLinks() {
        return endpoint.tls() == null;
      }

      @Override
      public DirectLink connectDirect(Address address, Link.Handler handler) {
        JdkLink link = new JdkLink(NettyLoop.this, handler);
        offload(() -> link.connect(address, endpoint.socket(), resolver));
        return link;
      }
    };
  }

  @Override
  public long now() {
    return System.nanoTime() - origin;
  }

  @Override
  public boolean inLoop() {
    return thread.inEventLoop();
  }

  @Override
  public void execute(Runnable task) {
    try {
      thread.execute(task);
    } catch (RejectedExecutionException e) {
      // Stopped: there is nothing left for the task to work on.
    }
  }

  @Override
  public Timer schedule(long delayNanos, Runnable task) {
    try {
      Future<?> future = thread.schedule(() -> runLogged(task), delayNanos, NANOSECONDS);
      return () -> future.cancel(false);
    } catch (RejectedExecutionException e) {
      return Timer.NONE;
    }
  }

  @Override
  public void offload(Runnable task) {
    try {
      workers.execute(task);
    } catch (RejectedExecutionException e) {
      // Stopped: there is nothing left for the task to work on.
    }
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  @Override
  public void stop() {
    workers.shutdownNow();
    group.shutdownGracefully(0, 0, MILLISECONDS);
  }

  /** Netty logs what a plain task throws, but hides it in the future of a scheduled one. */
  private static void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      LoggerFactory.getLogger("dev.holdfast").error("A timer failed. Please report this bug.", e);
    }
  }

  Transport transport() {
    return transport;
  }

  EventLoop thread() {
    return thread;
  }
}
