package dev.holdfast.internal.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;

/**
 * The messages that a session holds, their fates, and how many more it wants. Owned by the loop.
 */
final class Holding {
  /** Messages are taken ahead only for this much work, so slow handlers hoard nothing. */
  private static final long WORK_AHEAD = MILLISECONDS.toNanos(5);

  private static final long BYTES_AHEAD = 4 << 20;
  private static final int SMOOTHING = 16;
  private static final int REDRAWN = 16;

  private final WorkQueue queue;
  private final List<Job> jobs = new ArrayList<>();
  private int unfinished;
  private long unfinishedBytes;
  private long meanNanos;

  /** How many have finished since the last recall. It lets the window open gradually. */
  private long streak;

  Holding(WorkQueue queue) {
    this.queue = queue;
  }

  /** Returns them all, oldest first, until the server has confirmed their fates. */
  List<Job> jobs() {
    return jobs;
  }

  int unfinished() {
    return unfinished;
  }

  /** Returns whether the server has any of them in this session's processing list. */
  boolean ownsAny() {
    return jobs.stream().anyMatch(job -> !job.disowned);
  }

  boolean hasFatesToSend() {
    return jobs.size() > unfinished;
  }

  List<Job> finished() {
    return jobs.stream().filter(job -> !job.isUnfinished()).toList();
  }

  boolean isHandingBack() {
    return jobs.stream().anyMatch(job -> job.fate.equals(Job.BACK));
  }

  int room() {
    if (isHandingBack()) {
      return 0; // It would only take back what it is handing back.
    }
    int workers = queue.settings.concurrency();
    long ahead = Math.min(streak, workers * WORK_AHEAD / Math.max(1, meanNanos));
    ahead = unfinishedBytes > BYTES_AHEAD ? 0 : Math.min(ahead, queue.settings.prefetch());
    return (int) Math.max(0, Math.min(QueueCommands.BATCH, workers + ahead - unfinished));
  }

  void add(Job job) {
    jobs.add(job);
    unfinished++;
    unfinishedBytes += job.body().length;
  }

  /** Decides the fate of a job that has left its worker. */
  void finish(Job job) {
    if (job.ending != Job.Ending.NOT_STARTED) {
      meanNanos += (job.nanos - meanNanos) / Math.min(++streak, SMOOTHING);
    }
    boolean last = job.attempt >= queue.settings.maxAttempts();
    decide(
        job,
        switch (job.ending) {
          case NOT_STARTED -> Job.BACK;
          case HANDLED -> Job.DONE;
          case UNDECODABLE -> Job.DEAD;
          case FAILED -> last ? Job.DEAD : Long.toString(backoff(job).toMillis());
        });
    queue.log.finished(job);
  }

  /** Forgets jobs whose fates the server has taken. */
  void confirm(List<Job> sent) {
    for (Job job : sent) {
      if (job.fate.equals(Job.DEAD) && !job.disowned) {
        queue.log.deadLettered(job);
      }
    }
    jobs.removeAll(new HashSet<>(sent));
  }

  boolean hasWaitedSince(long time) {
    return jobs.stream().anyMatch(job -> !job.isClaimed() && job.takenAt <= time);
  }

  /** Takes back what no worker has started. Newest first, so that no worker can skip ahead. */
  void recall() {
    streak = 0;
    for (int i = jobs.size() - 1; i >= 0; i--) {
      if (jobs.get(i).claim()) {
        decide(jobs.get(i), Job.BACK);
      }
    }
  }

  /** Notes that another listener has these messages now. Running handlers still take up room. */
  void disown() {
    recall();
    jobs.removeIf(job -> !job.isUnfinished());
    jobs.forEach(job -> job.disowned = true);
  }

  private Duration backoff(Job job) {
    var backoff = queue.settings.backoff();
    Duration delay = Duration.ZERO;
    // No delay is stored with a message, so the earlier ones are drawn again.
    for (int attempt = Math.max(1, job.attempt - REDRAWN); attempt <= job.attempt; attempt++) {
      delay = backoff.delay(attempt, delay, queue.loop.random());
    }
    return delay;
  }

  private void decide(Job job, String fate) {
    job.fate = fate;
    unfinished--;
    unfinishedBytes -= job.body().length;
  }
}
