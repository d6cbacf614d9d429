package dev.holdfast.internal.connection;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.SocketOptions;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.io.Loop;
import org.jspecify.annotations.Nullable;

/**
 * Tells a dead connection from a slow server. A quiet connection is pinged. One that owes a reply
 * and moves no byte is dead only if it stays silent after a fresh connection has been answered.
 *
 * <p>It samples on a tick, so that calls pay nothing for it. Owned by the loop.
 */
final class Liveness {
  private static final long TICK = MILLISECONDS.toNanos(100);
  static final long SUSPECT_MILLIS = 600;
  private static final long PROBE_PAUSE = MILLISECONDS.toNanos(500);

  /** What the kernel has taken, it may still be sending: allow for that at 1 MB a second. */
  private static final int BYTES_PER_MILLI = 1_000;

  private static final long MAX_SOCKET_BUFFER = 4 << 20;

  private final Connection connection;
  private final InFlight inFlight;
  private final Dialer dialer;
  private final Target target;
  private final SocketOptions options;
  private final Runnable tick = this::tick;

  private Loop.Timer timer = Loop.Timer.NONE;
  private Runnable silenceListener = () -> {};
  private @Nullable Probe probe;
  private boolean heard;
  private boolean owed;
  private long lastUnsent;
  private long silentSince;
  private long nextProbe;

  Liveness(
      Connection connection,
      InFlight inFlight,
      SocketOptions options,
      Dialer dialer,
      Target target) {
    this.connection = connection;
    this.inFlight = inFlight;
    this.dialer = dialer;
    this.target = target;
    this.options = options;
  }

  void start() {
    silentSince = dialer.loop().now();
    timer = dialer.loop().schedule(TICK, tick);
  }

  void stop() {
    timer.cancel();
    endProbe();
  }

  void onSilence(Runnable listener) {
    silenceListener = listener;
  }

  void heard() {
    heard = true;
  }

  private void tick() {
    long now = dialer.loop().now();
    timer = dialer.loop().schedule(TICK, tick);
    Request oldest = inFlight.oldest();
    long unsent = connection.unsentBytes();
    // Only a backlog that shrinks is progress: a socket that is cut still takes small writes.
    if (heard || unsent < lastUnsent || (oldest != null && !owed)) {
      silentSince = now;
      endProbe();
    } else if (oldest != null) {
      connection.sweep();
      check(oldest, now);
    } else if (!options.healthCheck().isZero()
        && now - silentSince >= options.healthCheck().toNanos()) {
      connection.send(Query.of(Command.read("PING"), pong -> {}));
    }
    heard = false;
    owed = oldest != null;
    lastUnsent = unsent;
  }

  private void check(Request oldest, long now) {
    long allowance = SUSPECT_MILLIS + Math.min(oldest.size(), MAX_SOCKET_BUFFER) / BYTES_PER_MILLI;
    if (NANOSECONDS.toMillis(now - silentSince) - allowance < oldest.blockMillis()) {
      return;
    }
    if (probe == null) {
      if (now >= nextProbe) {
        nextProbe = now + PROBE_PAUSE;
        silenceListener.run();
        if (options.detectsSilentDrops() && connection.isReady()) {
          probe = new Probe(dialer, target, !inFlight.allMatch(request -> !request.isWrite()));
        }
      }
    } else if (probe.hasFailed()) {
      probe = null;
      nextProbe = now + PROBE_PAUSE;
    } else if (probe.condemns(now)) {
      String detail = " went silent, while the server answers on a new one";
      connection.close(Fault.of(Kind.CONNECTION, "the connection to " + target.address() + detail));
    } else if (now >= nextProbe) {
      nextProbe = now + PROBE_PAUSE;
      silenceListener.run();
    }
  }

  private void endProbe() {
    if (probe != null) {
      probe.close();
      probe = null;
    }
  }
}
