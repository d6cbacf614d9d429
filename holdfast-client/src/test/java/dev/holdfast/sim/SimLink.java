package dev.holdfast.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.holdfast.Reply;
import dev.holdfast.ReplyLimits;
import dev.holdfast.internal.io.Link;
import dev.holdfast.internal.resp.RespParser;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The client's end of a connection, and the faults that can strike it. */
final class SimLink implements Link {
  final Client client;
  final Host host;
  final Peer session;

  private final World world;
  private final Handler handler;
  private final int number;
  private final Pipe requests;
  private final Pipe replies;
  private final RespParser parser = new RespParser(ReplyLimits.defaults());
  private List<Op> queued;
  private long unwritableUntil;
  private boolean closed;

  SimLink(World world, Client client, Host host, int number, Handler handler) {
    this.world = world;
    this.client = client;
    this.host = host;
    this.number = number;
    this.handler = handler;
    this.requests = new Pipe(world, () -> Math.max(host.frozenUntil, client.cutOffUntil(host)));
    this.replies = new Pipe(world, () -> client.cutOffUntil(host));
    this.session = new Peer(world, this);
    replies.send(2 * client.latency(), this::connected);
  }

  boolean isClosed() {
    return closed;
  }

  // ---- What the client does

  @Override
  public void write(byte[] bytes, int offset, int length) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
    List<Sent> packet = new ArrayList<>();
    while (!closed && buffer.hasRemaining()) {
      Reply command = parser.next(buffer);
      if (command != null) {
        packet.add(observe(command));
      }
      if (!buffer.hasRemaining() || world.chance(0.15)) {
        List<Sent> full = packet;
        requests.send(client.latency(), () -> session.receive(full));
        packet = new ArrayList<>();
      }
    }
  }

  @Override
  public boolean isWritable() {
    return world.now() >= unwritableUntil;
  }

  @Override
  public long unsent() {
    return 0;
  }

  @Override
  public void shutdownOutput() {
    requests.send(client.latency(), session::close);
  }

  /** What was written is in the kernel's hands, and may still arrive. */
  @Override
  public void close() {
    if (!closed) {
      world.log(() -> this + " closed by the client");
      closed = true;
      client.links.remove(this);
      replies.sever();
      shutdownOutput();
    }
  }

  // ---- What the server does

  /** Sends bytes, in pieces. {@code heard} runs once the client has read the last. */
  void reply(byte[] bytes, long latency, Runnable heard) {
    int from = 0;
    long delay = latency;
    while (world.chance(0.1) && bytes.length - from > 1) {
      int length = world.between(1, bytes.length - from - 1);
      ByteBuffer piece = ByteBuffer.wrap(bytes, from, length);
      replies.send(delay, () -> client.loop.enter(() -> handler.received(piece)));
      from += length;
      delay += client.latency();
    }
    ByteBuffer rest = ByteBuffer.wrap(bytes, from, bytes.length - from);
    replies.send(
        delay,
        () -> {
          heard.run();
          client.loop.enter(() -> handler.received(rest));
        });
  }

  void hangUp() {
    replies.send(client.latency(), () -> end(new EOFException("the peer hung up")));
  }

  // ---- Faults

  /** Resets the client's end. The requests on their way are lost, or arrive late. */
  void cut() {
    replies.sever();
    if (world.chance(0.5)) {
      requests.stall(world.millis(0.1, 1500));
    } else {
      requests.sever();
      session.close();
    }
    end(new IOException("connection reset"));
  }

  void dropInSilence() {
    replies.sever();
    if (world.chance(0.5)) {
      requests.sever();
    }
  }

  void delay(long nanos) {
    (world.chance(0.5) ? requests : replies).stall(nanos);
  }

  void fillSendBuffer(long nanos) {
    unwritableUntil = Math.max(unwritableUntil, world.now() + nanos);
    world.at(unwritableUntil, () -> client.loop.enter(handler::writable));
  }

  private void connected() {
    if (host.up) {
      host.accept(session);
      client.loop.execute(handler::opened);
    } else {
      end(new ConnectException("connection refused"));
    }
  }

  private void end(Throwable cause) {
    client.loop.execute(() -> handler.closed(cause));
  }

  private Sent observe(Reply command) {
    List<String> words = new ArrayList<>();
    List<Op> ops = new ArrayList<>(0);
    for (Reply part : command.asList()) {
      String word = new String(part.asBytes(), ISO_8859_1);
      words.add(word);
      Op op = client.audit.find(word);
      if (op != null && !ops.contains(op)) {
        ops.add(op);
      }
    }
    Sent sent = new Sent(this, words, world.now());
    world.log(() -> this + " > " + sent);
    if (sent.name().equals("MULTI")) {
      queued = new ArrayList<>();
    } else if (queued == null) {
      sent.ops = ops;
    } else if (sent.name().equals("EXEC") || sent.name().equals("DISCARD")) {
      sent.ops = sent.name().equals("EXEC") ? queued : List.of();
      queued = null;
    } else {
      queued.addAll(ops);
    }
    client.audit.sent(sent);
    return sent;
  }

  @Override
  public String toString() {
    return client + "-" + host + "#" + number;
  }
}
