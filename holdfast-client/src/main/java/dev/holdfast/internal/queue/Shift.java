package dev.holdfast.internal.queue;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.CallInterruptedException;
import dev.holdfast.ClientClosedException;
import dev.holdfast.Codec;
import dev.holdfast.Outcome;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.io.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** The real threads of one {@link Session}: all the waiting happens here. Thread-safe. */
public final class Shift<V> implements Workers {
  /** A user's code. */
  public interface Work<V> {
    void run(V message) throws Exception;
  }

  private static final ThreadLocal<Boolean> HANDLING = ThreadLocal.withInitial(() -> false);

  private final WorkQueue queue;
  private final Codec<V> codec;
  private final Session session;

  /** An empty element is the end, which each thread leaves there for the next. */
  private final BlockingQueue<Optional<Job>> jobs = new LinkedBlockingQueue<>();

  private final CountDownLatch over = new CountDownLatch(1);
  private volatile @Nullable RuntimeException failure;
  private volatile boolean stopped;

  /** Makes one for {@link #poll} if {@code single}, and else for {@link #listen}. */
  @SuppressWarnings("NullAway") // The session keeps it, and uses it only once it is started.
  public Shift(WorkQueue queue, Codec<V> codec, boolean single) {
    this.queue = queue;
    this.codec = codec;
    this.session = single ? queue.singleSession(this) : queue.session(this);
  }

  /** Works, on this thread and as many more as needed, until it is stopped or interrupted. */
  public void listen(Work<V> work) {
    listen(work, true);
  }

  private void listen(Work<V> work, boolean interruptible) {
    List<Thread> others = new ArrayList<>();
    try {
      begin();
      for (int i = 1; i < queue.settings.concurrency(); i++) {
        Thread thread = new Thread(() -> serve(work, false), threadName(i));
        thread.start();
        others.add(thread);
      }
      serve(work, interruptible);
    } finally {
      stop();
      awaitQuietly(others);
    }
    throwFailure();
  }

  /** Runs {@link #listen} on a new thread, and then {@code after}. */
  public CompletableFuture<@Nullable Void> listenInBackground(Work<V> work, Runnable after) {
    CompletableFuture<@Nullable Void> done = new CompletableFuture<>();
    Runnable task =
        () -> {
          try {
            try {
              listen(work, false);
            } finally {
              after.run();
            }
            done.complete(null);
          } catch (RuntimeException | Error e) {
            queue.log.gaveUp(e);
            done.completeExceptionally(e);
          }
        };
    Thread thread = new Thread(task, threadName(0));
    thread.setDaemon(false);
    thread.start();
    return done;
  }

  /**
   * Handles one message, if there is one, on this thread. Throws what {@code work} throws.
   *
   * @return false if it took a message that it could not give to {@code work}: there may be another
   */
  public boolean poll(Work<V> work) throws Exception {
    begin();
    Job job;
    try {
      job = next();
    } catch (InterruptedException e) {
      stop();
      Thread.currentThread().interrupt();
      throw new CallInterruptedException(
          "The poll was interrupted. Its message, if any, is kept.", Outcome.NOT_APPLIED, e);
    }
    if (job == null) {
      throwFailure();
      return true;
    }
    try {
      return handle(job, work);
    } finally {
      awaitQuietly(List.of());
    }
  }

  public void stop() {
    stopped = true;
    session.stop();
  }

  /** Returns whether this thread is in a handler or a codec of any listener. */
  public static boolean isHandling() {
    return HANDLING.get();
  }

  public void awaitEnd() throws InterruptedException {
    while (!over.await(1, SECONDS)) {
      checkLoop();
    }
  }

  @Override
  public void offer(Job job) {
    jobs.add(Optional.of(job));
  }

  @Override
  public void ended(@Nullable RuntimeException failure) {
    this.failure = failure;
    over.countDown();
    jobs.add(Optional.empty());
  }

  private void begin() {
    if (queue.engine.isClosed()) {
      endForClosedClient();
    } else {
      session.start();
    }
  }

  /** Only an interrupt of the thread that called {@link #listen} stops the listener. */
  private void serve(Work<V> work, boolean interruptible) {
    boolean interrupted = false;
    while (true) {
      try {
        Job job = next();
        if (job == null) {
          break;
        }
        handle(job, work);
      } catch (InterruptedException e) {
        if (interruptible) {
          interrupted = true;
          stop();
        }
      } catch (Throwable e) {
        // The job has it, and the session reports it.
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns whether the work was run. */
  private boolean handle(Job job, Work<V> work) throws Exception {
    if (!job.start()) {
      return false;
    }
    boolean nested = HANDLING.get();
    HANDLING.set(true);
    try {
      return decodeAndRun(job, work);
    } finally {
      HANDLING.set(nested);
    }
  }

  private boolean decodeAndRun(Job job, Work<V> work) throws Exception {
    V message;
    try {
      message = Codecs.decode(codec, job.body());
    } catch (Throwable e) {
      job.undecodable(e);
      return false;
    }
    try {
      work.run(message);
    } catch (Throwable e) {
      job.failed(e);
      throw e;
    }
    job.handled();
    return true;
  }

  /** Returns null at the end. */
  private @Nullable Job next() throws InterruptedException {
    Optional<Job> next;
    while ((next = jobs.poll(1, SECONDS)) == null) {
      checkLoop();
    }
    if (next.isEmpty()) {
      jobs.add(next);
    }
    return next.orElse(null);
  }

  /** The waits are bounded by the handlers, and an interrupted thread keeps its flag. */
  private void awaitQuietly(List<Thread> others) {
    boolean interrupted = false;
    while (true) {
      try {
        awaitEnd();
        for (Thread thread : others) {
          thread.join();
        }
        break;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** A client that closed without waiting for this shift has no loop left to end the session. */
  private void checkLoop() {
    if (queue.loop.schedule(0, () -> {}) == Loop.Timer.NONE && over.getCount() > 0) {
      endForClosedClient();
    }
  }

  private void endForClosedClient() {
    String message = "The listener of " + queue.name() + " cannot run: its client is closed.";
    ended(stopped ? null : new ClientClosedException(message, Outcome.NOT_APPLIED, null));
  }

  private void throwFailure() {
    RuntimeException cause = failure;
    if (cause != null) {
      // It was made on the loop, whose stack says nothing to the caller.
      cause.fillInStackTrace();
      throw cause;
    }
  }

  private String threadName(int index) {
    return "holdfast-listener-" + queue.name() + "-" + index;
  }
}
