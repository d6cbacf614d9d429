package dev.holdfast.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.holdfast.internal.engine.Engine;
import dev.holdfast.internal.event.Events;
import dev.holdfast.internal.event.Throttle;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the log and the event listeners what becomes of a queue's messages. Thread-safe. */
final class QueueLog {
  private static final Logger LOG = LoggerFactory.getLogger("dev.holdfast.Listener");

  private enum Trouble {
    SERVER,
    SLOW,
    HANDLER
  }

  private final String list;
  private final Events events;
  private final Throttle<Trouble> throttle;

  QueueLog(String list, Engine engine) {
    this.list = list;
    this.events = engine.events();
    this.throttle = new Throttle<>(engine.loop()::now);
  }

  void finished(Job job) {
    Duration took = Duration.ofNanos(job.nanos);
    if (job.ending == Job.Ending.HANDLED) {
      throttle.recovered(Trouble.HANDLER);
      events.publish(listener -> listener.messageHandled(list, took));
    } else if (job.ending != Job.Ending.NOT_STARTED) {
      Throwable cause = requireNonNull(job.failure);
      long failures = throttle.admit(Trouble.HANDLER);
      if (failures > 0) {
        LOG.warn(
            "Attempt {} at a message of {} failed. Failures so far: {}; DEBUG shows each one.",
            job.attempt,
            list,
            failures,
            cause);
      } else {
        LOG.debug("Attempt {} at a message of {} failed.", job.attempt, list, cause);
      }
      events.publish(listener -> listener.messageFailed(list, job.attempt, took, cause));
    }
  }

  void deadLettered(Job job) {
    String why =
        job.ending == Job.Ending.UNDECODABLE
            ? "it could not be decoded"
            : "attempt " + job.attempt + " failed";
    LOG.warn("A message of {} is now a dead letter: {}.", list, why, job.failure);
    events.publish(listener -> listener.messageDeadLettered(list));
  }

  void tookOver(int messages, boolean deadLettered) {
    LOG.warn("The lease of a listener of {} ran out. Messages taken over: {}.", list, messages);
    events.publish(listener -> listener.messagesTakenOver(list, messages));
    if (deadLettered) {
      LOG.warn("A message of {} is now a dead letter: its listeners kept dying.", list);
      events.publish(listener -> listener.messageDeadLettered(list));
    }
  }

  void leaseLost() {
    LOG.warn("This listener of {} lost its lease. Its messages in flight may come twice.", list);
    events.publish(listener -> listener.leaseLost(list));
  }

  void tookTooLong(long nanos) {
    if (throttle.admit(Trouble.SLOW) > 0) {
      LOG.warn(
          "Taking messages of {} lasted {} ms, longer than the lease, so they go back unhandled."
              + " If that is usual, raise the lease.",
          list,
          Duration.ofNanos(nanos).toMillis());
    }
  }

  void callFailed(RuntimeException cause) {
    long faults = throttle.admit(Trouble.SERVER);
    if (faults > 0) {
      LOG.warn("The listener of {} keeps trying. Fault {}: {}", list, faults, cause.getMessage());
    }
  }

  void callSucceeded() {
    if (throttle.recovered(Trouble.SERVER)) {
      LOG.info("The listener of {} works again.", list);
    }
  }

  void leftBehind() {
    LOG.warn(
        "The listener of {} stopped without settling its messages. Another listener will take"
            + " them over when its lease has run out.",
        list);
  }

  void gaveUp(Throwable cause) {
    LOG.error("The listener of {} has stopped.", list, cause);
  }
}
