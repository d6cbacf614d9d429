package dev.holdfast.sim;

import java.util.ArrayDeque;
import java.util.List;

/** A server's end of a connection. It serves commands in order, and stops while one blocks. */
final class Peer {
  /** Returned for a command that has blocked, and will be answered by {@link #unblock}. */
  static final Object BLOCKED = new Object();

  final SimLink link;
  int id;
  boolean resp3;
  boolean subscribed;
  boolean asking;
  boolean readsFromReplica;

  /** The commands of an open {@code MULTI}. */
  List<List<String>> queued;

  boolean queueSpoiled;

  /** How much of the server's log its {@code WAIT} waits for. */
  int offset;

  /** The command that is being served. */
  Sent current;

  /** Tries again to answer the command that blocks it. */
  Runnable retry;

  /** Runs when the client has read the reply to the current command. */
  Runnable whenHeard;

  /** On a sentinel: what the client learns from the poll that is being answered. */
  Runnable endOfPoll;

  private final World world;
  private final ArrayDeque<Sent> inbox = new ArrayDeque<>();
  private boolean closed;

  Peer(World world, SimLink link) {
    this.world = world;
    this.link = link;
  }

  void receive(List<Sent> commands) {
    inbox.addAll(commands);
    serve();
  }

  void unblock(Object reply) {
    retry = null;
    answer(reply, link.client.latency());
    world.after(0, this::serve);
  }

  /** Sends a message that nobody asked for. */
  void push(List<String> message, Runnable heard) {
    link.reply(
        Resp.encode(new Resp.Push(message), resp3),
        link.client.latency(),
        () -> {
          world.log(() -> link + " < " + message);
          heard.run();
        });
  }

  void close() {
    if (!closed) {
      closed = true;
      retry = null;
      link.host.sessions.remove(this);
      link.hangUp();
    }
  }

  private void serve() {
    long latency = link.client.latency();
    while (!closed && retry == null && !inbox.isEmpty()) {
      current = inbox.remove();
      current.reachedServer = true;
      Object reply = link.host.serve(this, current.words);
      if (reply != BLOCKED) {
        answer(reply, latency);
      }
    }
  }

  private void answer(Object reply, long latency) {
    Sent request = current;
    Runnable heard = whenHeard;
    whenHeard = null;
    link.reply(
        Resp.encode(reply, resp3),
        latency,
        () -> {
          world.log(() -> link + " < " + request.name() + ": " + reply);
          request.answeredAt = world.now();
          if (heard != null) {
            heard.run();
          }
        });
  }
}
