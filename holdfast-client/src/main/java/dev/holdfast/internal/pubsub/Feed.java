package dev.holdfast.internal.pubsub;

import dev.holdfast.Reply;
import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.dispatch.Dispatcher;
import dev.holdfast.internal.dispatch.Lease;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One connection, and the topics that it carries. It never reconnects: a topic that it loses goes
 * back to its {@link Subscriber}. Owned by the loop.
 */
final class Feed {
  /** What its topics have in common: their shard, or just their subscriber. */
  final Object home;

  private final Subscriber subscriber;
  private final Dispatcher dispatcher;
  private final Lease lease;
  private final CallOptions options;
  private final Set<Topic> topics = new LinkedHashSet<>();
  private final Set<Topic> unconfirmed = new HashSet<>();
  private @Nullable CompletableFuture<Reply> opening;
  private boolean open;
  private boolean closed;

  @SuppressWarnings("NullAway") // The lease prepares nothing until this is built.
  Feed(Object home, Subscriber subscriber, Dispatcher dispatcher, CallOptions options) {
    this.home = home;
    this.subscriber = subscriber;
    this.dispatcher = dispatcher;
    this.lease = new Lease(connection -> connection.subscribe(this::received));
    this.options = options.withLease(lease);
  }

  /** The first topic finds the connection, and the others wait for it. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback is the only reader.
  void add(Topic topic) {
    topics.add(topic);
    unconfirmed.add(topic);
    if (open) {
      subscribe(topic);
    } else if (opening == null) {
      opening = dispatcher.submit(topic.command(), options);
      opening.whenComplete((reply, failure) -> opened(topic, failure));
    }
  }

  boolean isSettled() {
    return unconfirmed.isEmpty();
  }

  void close() {
    closed = true;
    if (opening != null) {
      opening.cancel(false);
    }
    lease.release(false);
  }

  private void opened(Topic first, @Nullable Throwable failure) {
    if (closed) {
      return;
    }
    if (failure != null) {
      // If this topic is the trouble, another must open the next connection.
      topics.remove(first);
      topics.add(first);
      subscriber.openingFailed(failure);
      end(failure);
    } else if (subscriber.homeOf(first) != home) {
      end(null); // It was redirected, so its topics may belong on several connections.
    } else {
      open = true;
      lease.connection().onClose(fault -> end(fault.toException()));
      List<Topic> others = new ArrayList<>(topics);
      others.remove(first);
      answered(first, null);
      others.forEach(this::subscribe);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback is the only reader.
  private void subscribe(Topic topic) {
    if (!closed) {
      dispatcher
          .submit(topic.command(), options)
          .whenComplete((reply, failure) -> answered(topic, failure));
    }
  }

  private void answered(Topic topic, @Nullable Throwable failure) {
    if (closed) {
      return;
    }
    if (failure != null) {
      drop(topic, failure);
    } else if (unconfirmed.remove(topic)) {
      subscriber.confirmed(this, topic);
    }
  }

  private void received(List<Reply> parts) {
    if (closed || parts.size() < 3) {
      return;
    }
    switch (parts.get(0).asString()) {
      case "message", "smessage" -> deliver(null, parts.get(1), parts.get(2));
      case "pmessage" -> deliver(parts.get(1).asString(), parts.get(2), parts.get(3));
      case "sunsubscribe" ->
          drop(new Topic(Topic.Kind.SSUBSCRIBE, ByteBuffer.wrap(parts.get(1).asBytes())), null);
      default -> {}
    }
  }

  private void deliver(@Nullable String pattern, Reply channel, Reply payload) {
    subscriber.received(new Mailbox.Letter(pattern, channel.asBytes(), payload.asBytes()));
  }

  private void drop(Topic topic, @Nullable Throwable why) {
    if (topics.size() == 1 && topics.contains(topic)) {
      end(why);
    } else if (topics.remove(topic)) {
      unconfirmed.remove(topic);
      subscriber.lost(this, List.of(topic), why);
    }
  }

  private void end(@Nullable Throwable why) {
    if (!closed) {
      close();
      subscriber.forget(this);
      subscriber.lost(this, topics, why);
    }
  }
}
