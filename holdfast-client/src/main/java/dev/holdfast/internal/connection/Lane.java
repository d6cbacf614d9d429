package dev.holdfast.internal.connection;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.io.DirectLink;
import dev.holdfast.internal.io.Link;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.resp.RespParser;
import dev.holdfast.internal.resp.RespWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A connection whose socket the loop lends to one caller at a time, who then needs no hand-off
 * between threads. The borrower only writes, and reads replies that come promptly. For anything
 * else it has the loop {@linkplain #takeOver take over}, and this is a connection like any other.
 */
public final class Lane {

  /** Nobody reads or pings a lane that is free, so it does not stay free for long. */
  private static final long IDLE_LIFETIME = SECONDS.toNanos(1);

  /** After this long, a borrower first looks whether the server has hung up. */
  private static final long RECENT = MICROSECONDS.toNanos(50);

  private static final int WITH_LOOP = 0;
  private static final int FREE = 1;
  private static final int BORROWED = 2;

  private final Loop loop;
  private final Dialer dialer;
  private final Connection connection;
  private final AtomicInteger state = new AtomicInteger(WITH_LOOP);
  private final RespWriter out =
      new RespWriter((bytes, at, length) -> link().write(bytes, at, length));
  private volatile boolean open = true;
  private volatile long lastUsed;
  private @Nullable DirectLink link;
  private @Nullable Throwable garbled;

  @SuppressWarnings("NullAway") // The connection calls back only once it is opened.
  Lane(Dialer dialer, Target target) {
    this.loop = dialer.loop();
    this.dialer = dialer;
    this.connection = new Connection(dialer.forLane(this::connect), target, dialer);
    connection.onClose(fault -> open = false);
  }

  /** For the loop. */
  public Connection connection() {
    return connection;
  }

  /** Returns false once it is closed, or is to be. For any thread. */
  public boolean isOpen() {
    return open;
  }

  /** For any thread. */
  public boolean isBorrowed() {
    return state.get() == BORROWED;
  }

  // ---- For the borrower

  public boolean tryBorrow(long now) {
    if (!open || !state.compareAndSet(FREE, BORROWED)) {
      return false;
    }
    try {
      if (now - lastUsed < RECENT || !link().read(0).hasRemaining()) {
        return true;
      }
    } catch (IOException e) {
      // Nothing was sent, so the caller can simply go the usual way.
    }
    open = false;
    giveBack(now);
    return false;
  }

  public RespWriter out() {
    return out;
  }

  /**
   * Adds the replies that come within the time to {@code replies}, one for each request.
   *
   * @return false if no byte came, or the lane is broken
   */
  public boolean read(List<? extends Request> written, List<Reply> replies, long timeoutMillis) {
    try {
      ByteBuffer bytes = link().read(timeoutMillis);
      boolean progress = bytes.hasRemaining();
      RespParser parser = connection.parser();
      while (bytes.hasRemaining() && replies.size() < written.size()) {
        Reply reply = parser.next(bytes, written.get(replies.size()).prefersText());
        if (reply != null && !(reply instanceof Reply.Push)) {
          replies.add(reply);
        }
      }
      if (bytes.hasRemaining()) {
        open = false; // Nobody asked for these.
      }
      return progress;
    } catch (IOException e) {
      return false; // The loop meets it again.
    } catch (RuntimeException | Error e) {
      garbled = e;
      return false;
    }
  }

  public void giveBack(long now) {
    lastUsed = now;
    state.set(FREE);
    if (!open) {
      loop.execute(this::closeIfUnwanted);
    }
  }

  // ---- For the loop

  /** Carries on where the borrower stopped: with what it has written, and read so far. */
  public void takeOver(List<? extends Request> written, List<Reply> replies) {
    state.set(WITH_LOOP);
    connection.adopt(written, replies);
    if (garbled != null) {
      connection.unreadable(garbled);
    }
    connection.release();
    lendOrListen();
  }

  /** Closes it as soon as nobody is using it. */
  public void retire() {
    open = false;
    closeIfUnwanted();
  }

  public void closeIfUnwanted() {
    if (state.get() == FREE && loop.now() - lastUsed > IDLE_LIFETIME) {
      open = false;
    }
    if (!open) {
      connection.retire();
      if (state.compareAndSet(FREE, WITH_LOOP)) {
        connection.release();
      }
    }
  }

  private void lendOrListen() {
    if (connection.isReady()
        && connection.isUsable()
        && connection.isIdle()
        && connection.isExpendable()) {
      connection.retain(); // It looks idle to the loop while a borrower is using it.
      giveBack(loop.now());
    } else if (!connection.isClosed()) {
      link().listen();
    }
  }

  private DirectLink link() {
    return requireNonNull(link);
  }

  private Link connect(Address address, Link.Handler handler) {
    link =
        dialer
            .network()
            .connectDirect(
                address,
                new Link.Handler() {
                  @Override
                  public void opened() {
                    handler.opened();
                    lendOrListen();
                  }

                  @Override
                  public void received(ByteBuffer bytes) {
                    if (bytes.hasRemaining()) {
                      handler.received(bytes);
                    }
                    // After what the replies have queued has been written.
                    loop.execute(Lane.this::lendOrListen);
                  }

                  @Override
                  public void writable() {}

                  @Override
                  public void closed(Throwable cause) {
                    handler.closed(cause);
                  }
                });
    return link;
  }
}
