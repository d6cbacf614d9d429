package dev.holdfast.internal.queue;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One message on its way through a worker. The worker calls {@link #start}, and if that agrees,
 * exactly one of the three endings. Those methods are for any thread.
 */
public final class Job {
  // Fates, as the exchange script knows them. A number is the delay before another attempt.
  static final String KEEP = "keep";
  static final String DONE = "done";
  static final String BACK = "back";
  static final String DEAD = "dead";

  /** How a job left its worker. */
  enum Ending {
    NOT_STARTED,
    HANDLED,
    FAILED,
    UNDECODABLE
  }

  final String receipt;
  final int attempt;
  final long takenAt;

  // Written by the worker before it hands the job back to the loop.
  Ending ending = Ending.NOT_STARTED;
  @Nullable Throwable failure;
  long nanos;

  // Owned by the loop.
  String fate = KEEP;
  boolean disowned;

  private final Session session;
  private final byte[] body;
  private final AtomicBoolean claimed = new AtomicBoolean();
  private long startedAt;

  Job(Session session, String receipt, int attempt, byte[] body) {
    this.session = session;
    this.receipt = receipt;
    this.attempt = attempt;
    this.body = body;
    this.takenAt = session.now();
  }

  public byte[] body() {
    return body;
  }

  /** Returns false if the message has been, or must be, handed back: then the worker drops it. */
  public boolean start() {
    if (!claim()) {
      return false;
    }
    startedAt = session.now();
    if (session.mayStart(startedAt)) {
      return true;
    }
    session.finished(this);
    return false;
  }

  public void handled() {
    end(Ending.HANDLED, null);
  }

  public void failed(Throwable cause) {
    end(Ending.FAILED, cause);
  }

  public void undecodable(Throwable cause) {
    end(Ending.UNDECODABLE, cause);
  }

  /** Settles the race between a worker that starts it and the loop that recalls it. */
  boolean claim() {
    return claimed.compareAndSet(false, true);
  }

  boolean isClaimed() {
    return claimed.get();
  }

  boolean isUnfinished() {
    return fate.equals(KEEP);
  }

  private void end(Ending how, @Nullable Throwable cause) {
    ending = how;
    failure = cause;
    nanos = session.now() - startedAt;
    session.finished(this);
  }
}
