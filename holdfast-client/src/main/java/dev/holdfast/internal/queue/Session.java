package dev.holdfast.internal.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Durability;
import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoders;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.queue.QueueCommands.Ask;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One holder of messages, from its first take to its last acknowledgement. It never blocks, and
 * knows no clock but the loop's. The loop owns it; the public methods are for any thread.
 *
 * <p>It has one call at a time that moves messages. Each exchange states all that the session
 * knows, so whatever became of one call, the next one mends it.
 */
public final class Session {
  /** How long a message may wait for a worker before other listeners get their chance. */
  private static final long PATIENCE = MILLISECONDS.toNanos(100);

  /** How long a stopping session tries to settle, once its last handler has returned. */
  private static final long FAREWELL = SECONDS.toNanos(3);

  private final WorkQueue queue;
  private final Loop loop;
  private final Workers workers;
  private final boolean single;
  private final Holding holding;
  private final Tenure tenure;
  private final Waker waker;
  private final Courier courier;
  private final Queue<Job> finished = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean collecting = new AtomicBoolean();
  private final Queue<byte[]> expired = new ArrayDeque<>();

  private byte[] processing = {};
  private long sequence;
  private boolean joined;

  /** Whether a call that failed may have taken messages. */
  private boolean doubt;

  private boolean tookAny;
  private boolean mayHaveMore = true;
  private boolean listIsEmpty;
  private boolean tickDue = true;
  private boolean renewing;
  private @Nullable RuntimeException fatal;
  private volatile boolean stopping;
  private boolean hurried;
  private boolean ended;

  private Loop.Timer ticker = Loop.Timer.NONE;
  private Loop.@Nullable Timer patience;
  private Loop.@Nullable Timer farewell;

  Session(WorkQueue queue, Workers workers, boolean single) {
    this.queue = queue;
    this.loop = queue.loop;
    this.workers = workers;
    this.single = single;
    this.holding = new Holding(queue);
    this.tenure = new Tenure(queue.settings.lease().toNanos());
    this.courier = new Courier(queue, this::failed, this::advance);
    this.waker = new Waker(queue, this::wake);
  }

  public void start() {
    loop.execute(
        () -> {
          if (!ended) {
            processing = queue.keys.processing(loop.random().nextLong());
            ticker = loop.schedule(tenure.tick(), this::tick);
            advance();
          }
        });
  }

  /** Starts no more handlers, hands back what has not started, and ends after those that run. */
  public void stop() {
    stopping = true;
    loop.execute(this::advance);
  }

  long now() {
    return loop.now();
  }

  /** For any thread. A process that wakes from a long pause must not start what it has lost. */
  boolean mayStart(long now) {
    return !stopping && tenure.isOwnedAt(now);
  }

  /** For any thread. Jobs that finish together cost the loop one turn. */
  void finished(Job job) {
    finished.add(job);
    if (collecting.compareAndSet(false, true)) {
      loop.execute(this::collect);
    }
  }

  private void collect() {
    collecting.set(false);
    for (Job job = finished.poll(); job != null; job = finished.poll()) {
      holding.finish(job);
    }
    advance();
  }

  private void wake() {
    mayHaveMore = true;
    advance();
  }

  private void tick() {
    ticker = loop.schedule(tenure.tick(), this::tick);
    if (courier.isBusy() && tenure.isOverdue(now())) {
      renew();
    }
    tickDue = true;
    // A poll looks once. Looking again at each tick, it would never end behind a slow server.
    mayHaveMore |= !single;
    advance();
  }

  /** Keeps the lease while exchanges are stuck: behind a WAIT, or because the slot migrates. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing cancels it.
  private void renew() {
    if (renewing) {
      return;
    }
    renewing = true;
    long sentAt = now();
    queue.submit(
        queue.commands.renew(processing),
        queue.plain,
        (reply, failure) -> {
          renewing = false;
          if (reply != null && reply.asLong() == 1) {
            tenure.renewed(sentAt, now());
          }
        });
  }

  /** Decides what to do next. Every change of state ends here. */
  private void advance() {
    if (ended) {
      return;
    }
    if (single && isSpent()) {
      stopping = true;
    }
    if (stopping) {
      windDown();
    }
    if (ended || courier.isBusy()) {
      return;
    }
    int room = room();
    if (!stopping && !queue.leftovers.areAdopted()) {
      queue.leftovers.step(this::call);
    } else if (!stopping && !expired.isEmpty()) {
      takeOver(expired.remove());
    } else if (owesACall() || (room > 0 && mayHaveMore)) {
      exchange(room);
    } else if (room > 0 && listIsEmpty) {
      waker.watchList();
    }
  }

  /** Returns whether a single session has had its message, or has found that there is none. */
  private boolean isSpent() {
    return tookAny
        ? holding.unfinished() == 0
        : !courier.isCalling() && expired.isEmpty() && !mayHaveMore;
  }

  private int room() {
    if (stopping || (single && tookAny)) {
      return 0;
    }
    return single ? 1 : holding.room();
  }

  private boolean owesACall() {
    return tickDue || doubt || holding.hasFatesToSend() || isLeaving();
  }

  private boolean isLeaving() {
    return stopping && holding.unfinished() == 0;
  }

  private void windDown() {
    waker.close();
    holding.recall();
    if (!isLeaving()) {
      return;
    }
    boolean owesNothing = holding.jobs().isEmpty() && !doubt && !courier.isCalling();
    // An empty lease blocks nobody, so it is not worth waiting for a server that is away.
    if (owesNothing && (!joined || courier.lastCallFailed())) {
      end();
    } else if (farewell == null) {
      farewell = loop.schedule(FAREWELL / 2, this::hurry);
    }
  }

  /** Replicas that do not confirm must not keep messages from going back to the list. */
  private void hurry() {
    farewell = loop.schedule(FAREWELL / 2, this::end);
    hurried = true;
    if (!queue.durable.durability().equals(Durability.NONE)) {
      courier.cancel();
    }
  }

  private void exchange(int want) {
    Ask ask = new Ask(++sequence, want, !joined, !single && !stopping, tickDue);
    List<Job> sent = holding.finished();
    long sentAt = now();
    tickDue = false;
    mayHaveMore &= want == 0;
    call(
        queue.commands.exchange(processing, ask, holding.jobs()),
        reply -> exchanged(ask, sent, sentAt, QueueCommands.accepted(reply)));
  }

  private void exchanged(Ask ask, List<Job> sent, long sentAt, List<Reply> reply) {
    String outlook = reply.get(0).asString();
    boolean wasInDoubt = doubt;
    doubt = false;
    if (outlook.equals("LOST")) {
      if (wasInDoubt && !ask.stay() && sent.size() == holding.jobs().size()) {
        holding.confirm(sent); // It was its own last call that gave the lease up.
      } else {
        queue.log.leaseLost();
      }
      holding.disown();
      processing = queue.keys.processing(loop.random().nextLong());
      joined = false;
      mayHaveMore = true;
      return;
    }
    tenure.renewed(sentAt, now());
    holding.confirm(sent);
    sent.forEach(this::expectAgain);
    // What was recalled while this call was on its way must not be overtaken by what it brings.
    boolean recalling = holding.isHandingBack();
    reply.get(1).asList().forEach(message -> deliver(message.asList(), !recalling));
    if (recalling) {
      holding.recall();
    }
    joined = ask.stay() || holding.ownsAny();
    if (!reply.get(1).asList().isEmpty() && !tenure.isOwnedAt(now())) {
      queue.log.tookTooLong(now() - sentAt);
    }
    if (ask.want() > 0) {
      mayHaveMore |= outlook.equals("MORE");
      listIsEmpty = outlook.equals("EMPTY");
    }
    if (tenure.mayTakeOver(now())) {
      reply.get(2).asList().stream()
          .map(Reply::asBytes)
          .filter(queue.keys::owns)
          .forEach(expired::add);
    }
    watchPatience();
  }

  private void expectAgain(Job job) {
    if (job.fate.equals(Job.BACK)) {
      mayHaveMore = true;
    } else if (job.ending == Job.Ending.FAILED && !job.fate.equals(Job.DEAD)) {
      waker.wakeAfter(MILLISECONDS.toNanos(Long.parseLong(job.fate)));
    }
  }

  private void deliver(List<Reply> message, boolean offer) {
    int attempt = (int) message.get(1).asLong() + 1;
    Job job = new Job(this, Decoders.text(message.get(0)), attempt, message.get(2).asBytes());
    tookAny = true;
    holding.add(job);
    if (offer) {
      workers.offer(job);
    }
  }

  private void watchPatience() {
    if (patience != null || holding.unfinished() <= queue.settings.concurrency()) {
      return;
    }
    patience =
        loop.schedule(
            PATIENCE,
            () -> {
              patience = null;
              if (holding.hasWaitedSince(now() - PATIENCE)) {
                holding.recall();
              }
              watchPatience();
              advance();
            });
  }

  private void takeOver(byte[] holder) {
    call(
        queue.commands.takeOver(holder, tenure.isSteady(now())),
        reply -> {
          List<Reply> parts = QueueCommands.accepted(reply);
          int messages = (int) parts.get(1).asLong();
          if (messages > 0) {
            mayHaveMore = true;
            queue.log.tookOver(messages, parts.get(2).asLong() > 0);
          }
        });
  }

  private void call(Command<Reply> command, Consumer<Reply> reader) {
    courier.call(
        command, isAwaited() ? queue.awaited : hurried ? queue.plain : queue.durable, reader);
  }

  /** Somebody waits for the take of a single session, and must hear if it cannot be made. */
  private boolean isAwaited() {
    return single && !tookAny && !stopping;
  }

  private void failed(RuntimeException failure, boolean hopeless) {
    doubt |= Outcome.of(failure) != Outcome.NOT_APPLIED;
    mayHaveMore = true;
    expired.clear();
    if (!hopeless && !isAwaited()) {
      queue.log.callFailed(failure);
    } else if (!stopping) {
      fatal = failure;
      stopping = true;
    }
  }

  private void end() {
    if (doubt || !holding.jobs().isEmpty()) {
      queue.log.leftBehind();
    }
    ended = true;
    courier.close();
    for (Loop.Timer timer : new Loop.@Nullable Timer[] {ticker, patience, farewell}) {
      if (timer != null) {
        timer.cancel();
      }
    }
    workers.ended(fatal);
  }
}
