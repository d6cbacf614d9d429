package dev.holdfast.internal.queue;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.Backoff;
import dev.holdfast.CallTimeoutException;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.RetryPolicy;
import dev.holdfast.SplitWriteException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.engine.Engine;
import dev.holdfast.internal.io.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One list, seen as a queue through one view. It starts sessions. Thread-safe. */
public final class WorkQueue {
  private static final Backoff PAUSES =
      Backoff.equalJitter(Duration.ofMillis(10), Duration.ofSeconds(1));

  final Engine engine;
  final Loop loop;
  final QueueSettings settings;
  final QueueKeys keys;
  final QueueCommands commands;
  final QueueLog log;
  final Leftovers leftovers;

  /** For a caller who waits: the view's own timeout and retries. */
  final CallOptions awaited;

  /** One attempt. A session retries by itself, with what it knows by then. */
  final CallOptions durable;

  /** The same, for calls that move no message. */
  final CallOptions plain;

  private final String name;

  @SuppressWarnings("NullAway") // Leftovers keeps it, and uses it only once it is built.
  public WorkQueue(Engine engine, CallOptions view, byte[] list, QueueSettings settings) {
    this.engine = engine;
    this.loop = engine.loop();
    this.settings = settings;
    this.name = QueueKeys.text(list);
    this.keys = new QueueKeys(list, settings.processingSuffix());
    this.commands = new QueueCommands(keys, settings);
    this.log = new QueueLog(name, engine);
    this.awaited = view.withDelivery(Delivery.AT_LEAST_ONCE).unordered();
    this.durable =
        awaited
            .withRetry(RetryPolicy.none())
            .withTimeout(Collections.max(List.of(settings.lease(), Settings.DEFAULT_TIMEOUT)));
    this.plain = durable.withDurability(Durability.NONE);
    this.leftovers = new Leftovers(this);
  }

  /** Returns the list's name as text. */
  public String name() {
    return name;
  }

  /** Returns a session that, once started, takes messages until it is stopped. */
  public Session session(Workers workers) {
    return new Session(this, workers, false);
  }

  /** Returns a session that, once started, takes one message or none, and ends by itself. */
  public Session singleSession(Workers workers) {
    return new Session(this, workers, true);
  }

  /** Returns how many messages are in the list, wait for a retry, are in flight, and are dead. */
  public long[] count() {
    return QueueCommands.accepted(run(commands.count())).stream()
        .skip(1)
        .mapToLong(Reply::asLong)
        .toArray();
  }

  public List<byte[]> deadLetters(int limit) {
    if (limit == 0) {
      return List.of();
    }
    List<byte[]> letters = new ArrayList<>();
    Command<Reply> oldest = Command.read("LRANGE").key(keys.dead).arg(-limit).arg(-1);
    run(oldest).asList().forEach(letter -> letters.add(letter.asBytes()));
    Collections.reverse(letters);
    return Collections.unmodifiableList(letters);
  }

  public long requeueDead(long limit) {
    // Counted first, so that letters that die again meanwhile do not keep this going.
    long wanted = Math.min(limit, run(Command.read("LLEN").key(keys.dead)).asLong());
    CallOptions once = awaited.withDelivery(Delivery.AT_MOST_ONCE);
    long total = 0;
    for (long moved = 1; moved > 0 && total < wanted; total += moved) {
      long batch = Math.min(wanted - total, QueueCommands.BATCH);
      try {
        Reply reply = engine.dispatcher().run(commands.requeueDead(batch), once);
        moved = QueueCommands.accepted(reply).get(1).asLong();
      } catch (HoldfastException e) {
        throw total > 0 && e.outcome() == Outcome.NOT_APPLIED ? partlyRequeued(total, e) : e;
      }
    }
    return total;
  }

  /** Throws if a poll that began at {@code start} has used up the view's timeout. */
  public void checkPollDeadline(long start) {
    long timeout = awaited.timeoutMillis();
    if (NANOSECONDS.toMillis(loop.now() - start) >= timeout) {
      String message =
          "The poll of %s handled nothing in %d ms: each message that it took could not be"
              + " decoded, or came after its lease had ended.";
      throw new CallTimeoutException(message.formatted(name, timeout), Outcome.NOT_APPLIED, null);
    }
  }

  /**
   * Starts a call, and gives its reply or its failure to {@code next} in a later turn of the loop.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both endings.
  CompletableFuture<Reply> submit(
      Command<Reply> command,
      CallOptions options,
      BiConsumer<@Nullable Reply, @Nullable RuntimeException> next) {
    CompletableFuture<Reply> call = engine.dispatcher().submit(command, options);
    call.whenComplete(
        (reply, failure) -> loop.execute(() -> next.accept(reply, (RuntimeException) failure)));
    return call;
  }

  /** Returns the nanoseconds to wait after so many failed calls in a row. For the loop only. */
  long pause(int failures) {
    long nanos = PAUSES.delay(failures, Duration.ZERO, loop.random()).toNanos();
    return Math.min(nanos, settings.lease().toNanos() / 4);
  }

  private HoldfastException partlyRequeued(long moved, HoldfastException cause) {
    String message =
        "%d dead letters of %s were put back, and the rest were not: %s"
            .formatted(moved, name, cause.getMessage());
    Outcome partly = Outcome.PARTLY_APPLIED;
    return new SplitWriteException(message, partly, Map.of(partly, List.of(keys.list)), cause);
  }

  private Reply run(Command<Reply> command) {
    return engine.dispatcher().run(command, awaited);
  }
}
