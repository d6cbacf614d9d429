package dev.holdfast.internal.event;

import static java.util.concurrent.TimeUnit.HOURS;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import dev.holdfast.HoldfastException;
import dev.holdfast.Reply;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes events to the log, so sparingly that an outage of a week takes a few lines. */
final class EventLog implements EventListener {
  static final String NAME = "dev.holdfast";

  /** Sentinels repeat a failover that cannot succeed, by default every six minutes. */
  private static final long HOLD_CALM = HOURS.toNanos(1);

  private final Logger log;
  private final Throttle<Address> trouble;
  private final Throttle<Address> holds;
  private volatile @Nullable Address heldFrom;

  EventLog(LongSupplier clock) {
    this(clock, LoggerFactory.getLogger(NAME));
  }

  EventLog(LongSupplier clock, Logger log) {
    this.log = log;
    this.trouble = new Throttle<>(clock);
    this.holds = new Throttle<>(clock, HOLD_CALM);
  }

  @Override
  public void connected(Address node) {
    if (trouble.recovered(node)) {
      log.info("Connected to {} again.", node);
    } else {
      log.debug("Connected to {}.", node);
    }
  }

  @Override
  public void connectFailed(Address node, HoldfastException cause) {
    warn(node, cause);
  }

  @Override
  public void disconnected(Address node, @Nullable HoldfastException cause) {
    if (cause != null) {
      warn(node, cause);
    }
  }

  @Override
  public void holdStarted(Address primary) {
    heldFrom = primary;
    long attempts = holds.admit(primary);
    if (attempts == 1) {
      log.info("A failover from {} has begun. Writes are held.", primary);
    } else if (attempts > 1) {
      log.warn("A failover from {} has begun {} times now. Writes are held.", primary, attempts);
    }
  }

  @Override
  public void holdEnded(Duration held) {
    Address primary = heldFrom;
    if (primary != null && holds.recovered(primary)) {
      log.info("Writes are no longer held, after {} ms.", held.toMillis());
    }
  }

  @Override
  public void primaryChanged(Address from, Address to) {
    log.warn("The primary has changed from {} to {}.", from, to);
  }

  @Override
  public void abandonedPop(String command, Reply reply) {
    log.warn(
        "{} took an element after its caller had gone: see EventListener.abandonedPop.", command);
  }

  private void warn(Address node, HoldfastException cause) {
    long faults = trouble.admit(node);
    if (faults == 1) {
      log.warn("Trouble with {}: {}.", node, cause.getMessage());
    } else if (faults > 1) {
      log.warn("Still trouble with {}, after {} faults: {}.", node, faults, cause.getMessage());
    }
  }
}
