package dev.holdfast.internal.pubsub;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.Backoff;
import dev.holdfast.CallInterruptedException;
import dev.holdfast.CallTimeoutException;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.RetryPolicy;
import dev.holdfast.ServerErrorException;
import dev.holdfast.internal.command.Refusals;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.engine.Engine;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Topology;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps topics subscribed, each on a {@link Feed} to the right node, until it is closed. The public
 * methods are for any thread; all else runs on the loop.
 */
public final class Subscriber {
  private static final Logger LOG = LoggerFactory.getLogger("dev.holdfast");
  private static final Backoff BACKOFF = RetryPolicy.defaults().backoff();
  private static final Duration ATTEMPT = Duration.ofSeconds(10);

  /** Lets the first call's own timeout come first, because that one can say what it waited for. */
  private static final long SLACK_MILLIS = 100;

  private final Engine engine;
  private final Loop loop;
  private final Topic.Kind kind;
  private final CallOptions options;
  private final Warnings warnings;
  private final Mailbox mailbox = new Mailbox();
  private final Runnable closer = this::closeWithClient;
  private final CompletableFuture<@Nullable Void> started = new CompletableFuture<>();
  private final Map<Object, Feed> feeds = new HashMap<>();

  /** The topics that no server has confirmed, or that were lost since. */
  private final Set<Topic> missing;

  /** Those of them that are on no feed. */
  private final Set<Topic> unplaced;

  private Loop.Timer timer = Loop.Timer.NONE;
  private int rounds;
  private boolean gapDue;
  private volatile boolean connected;

  private Subscriber(Engine engine, CallOptions options, List<Topic> topics) {
    this.engine = engine;
    this.loop = engine.loop();
    this.kind = topics.get(0).kind();
    this.options = options.unordered();
    this.warnings = new Warnings(loop::now, LOG);
    this.missing = new HashSet<>(topics);
    this.unplaced = new LinkedHashSet<>(topics);
  }

  /** Subscribes, and waits until every topic is confirmed. If it throws, none is subscribed. */
  public static Subscriber start(Engine engine, CallOptions options, List<Topic> topics) {
    if (engine.loop().inLoop()) {
      throw Refusals.of(
          topics.get(0).command(), "this is Holdfast's I/O thread, which would wait for itself");
    }
    Subscriber subscriber = new Subscriber(engine, options, topics);
    engine.addDependent(subscriber.closer);
    if (engine.isClosed()) {
      subscriber.closeWithClient();
    }
    engine.loop().execute(subscriber::place);
    try {
      subscriber.awaitStart();
    } catch (RuntimeException e) {
      subscriber.close();
      throw e;
    }
    return subscriber;
  }

  public Mailbox mailbox() {
    return mailbox;
  }

  public boolean isConnected() {
    return connected && !mailbox.isClosed();
  }

  public void close() {
    mailbox.close();
    engine.removeDependent(closer);
    loop.execute(
        () -> {
          timer.cancel();
          feeds.values().forEach(Feed::close);
          feeds.clear();
        });
  }

  /** Returns the same object for topics that can share a connection. */
  Object homeOf(Topic topic) {
    boolean anywhere = !engine.topology().isSharded() || topic.slot() == Topology.ANY_SLOT;
    return anywhere ? this : engine.topology().shard(topic.slot());
  }

  void confirmed(Feed feed, Topic topic) {
    missing.remove(topic);
    gapDue |= started.isDone();
    if (missing.isEmpty()) {
      rounds = 0;
      connected = true;
      warnings.up();
      started.complete(null);
    }
    if (feed.isSettled()) {
      tellGap();
    }
  }

  void received(Mailbox.Letter letter) {
    tellGap();
    if (mailbox.add(letter)) {
      warnings.dropped(mailbox.dropped());
    }
  }

  /** Before the start, this is the end of a call that has had the view's retries and timeout. */
  void openingFailed(Throwable failure) {
    started.completeExceptionally(failure);
  }

  void forget(Feed feed) {
    feeds.remove(feed.home, feed);
  }

  void lost(Feed feed, Collection<Topic> topics, @Nullable Throwable why) {
    connected = false;
    missing.addAll(topics);
    unplaced.addAll(topics);
    if (why instanceof ServerErrorException refusal && !options.retry().shouldRetry(refusal)) {
      started.completeExceptionally(why);
    }
    if (isOver()) {
      return;
    }
    if (feed.isSettled()) {
      tellGap();
    }
    if (why != null && rounds > 1) {
      warnings.down(why);
    }
    if (timer == Loop.Timer.NONE) {
      rounds = Math.max(rounds, rounds + 1);
      Duration delay = BACKOFF.delay(rounds, Duration.ZERO, loop.random());
      timer = loop.schedule(delay.toNanos(), this::place);
    }
  }

  private void place() {
    timer = Loop.Timer.NONE;
    List<Topic> topics = List.copyOf(unplaced);
    unplaced.clear();
    for (Topic topic : topics) {
      if (!isOver()) {
        feeds.computeIfAbsent(homeOf(topic), this::newFeed).add(topic);
      }
    }
  }

  private Feed newFeed(Object home) {
    CallOptions attempt =
        started.isDone() ? options.withRetry(RetryPolicy.none()).withTimeout(ATTEMPT) : options;
    return new Feed(home, this, engine.dispatcher(), attempt);
  }

  /** A gap is told once its topics are back, so that a consumer who then reloads misses nothing. */
  private void tellGap() {
    if (gapDue) {
      gapDue = false;
      mailbox.add(Mailbox.Gap.GAP);
    }
  }

  private boolean isOver() {
    return mailbox.isClosed() || started.isCompletedExceptionally();
  }

  private void closeWithClient() {
    started.completeExceptionally(
        Fault.CLIENT_CLOSED.toException(
            kind + " failed: the client was closed.", Outcome.NOT_APPLIED));
    close();
  }

  private void awaitStart() {
    long millis = options.timeoutMillis();
    try {
      started.get(millis + SLACK_MILLIS, MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CallInterruptedException(
          kind + " failed: its thread was interrupted.", Outcome.NOT_APPLIED, e);
    } catch (TimeoutException e) {
      String message = "%s failed: its timeout of %d ms passed before every channel was confirmed.";
      throw new CallTimeoutException(message.formatted(kind, millis), Outcome.NOT_APPLIED, e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof HoldfastException failure) {
        // It was made on the loop, whose stack says nothing to the caller.
        failure.fillInStackTrace();
        throw failure;
      }
      throw new IllegalStateException(e);
    }
  }
}
