package dev.holdfast.internal.netty;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Address;
import dev.holdfast.SocketOptions;
import dev.holdfast.internal.io.DirectLink;
import dev.holdfast.internal.io.Loop;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/**
 * A socket with a selector of its own. The channel never blocks, so an interrupt does not close it.
 * One thread reads at a time, one writes at a time, and the loop may close it at any moment.
 */
final class JdkLink implements DirectLink {
  private static final int READ_BYTES = 128 << 10;
  private static final int WRITE_BYTES = 16 << 10;
  private static final long LISTEN_MILLIS = 100;

  private final Loop loop;
  private final Handler handler;
  private final ByteBuffer in = ByteBuffer.allocateDirect(READ_BYTES);
  private final ByteBuffer out = ByteBuffer.allocateDirect(WRITE_BYTES);
  private volatile @Nullable SocketChannel channel;
  private volatile @Nullable Selector selector;
  private volatile @Nullable IOException failure;

  JdkLink(Loop loop, Handler handler) {
    this.loop = loop;
    this.handler = handler;
  }

  /** Blocks. It needs no keepalive: a lane that is idle is closed, and a silent one is probed. */
  void connect(Address address, SocketOptions options, Resolver resolver) {
    try {
      if (address.isUnix()) {
        open(UnixDomainSocketAddress.of(address.host()));
      } else {
        openAny(resolver, address)
            .setOption(StandardSocketOptions.TCP_NODELAY, options.tcpNoDelay());
      }
      Selector own = Selector.open();
      selector = own;
      requireNonNull(channel).configureBlocking(false).register(own, SelectionKey.OP_READ);
      checkOpen();
      loop.execute(handler::opened);
    } catch (IOException | RuntimeException e) {
      close();
      loop.execute(() -> handler.closed(e));
    }
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    try {
      for (int done = 0; done < length; done += WRITE_BYTES) {
        out.clear().put(bytes, offset + done, Math.min(WRITE_BYTES, length - done)).flip();
        requireNonNull(channel).write(out);
        if (out.hasRemaining()) {
          // A lane carries only what its send buffer holds, and only when that is empty.
          throw new IOException("the socket took only a part of a small write");
        }
      }
    } catch (IOException e) {
      fail(e);
    }
  }

  @Override
  public ByteBuffer read(long timeoutMillis) throws IOException {
    checkOpen();
    in.clear();
    try {
      boolean ready =
          timeoutMillis == 0 || requireNonNull(selector).select(key -> {}, timeoutMillis) > 0;
      if (ready && requireNonNull(channel).read(in) < 0) {
        throw new EOFException("the peer hung up");
      }
    } catch (IOException e) {
      fail(e);
    } catch (ClosedSelectorException e) {
      fail(new ClosedChannelException());
    }
    checkOpen();
    return in.flip();
  }

  @Override
  public void listen() {
    loop.offload(
        () -> {
          try {
            ByteBuffer bytes = read(LISTEN_MILLIS);
            loop.execute(() -> handler.received(bytes));
          } catch (IOException e) {
            loop.execute(() -> handler.closed(e));
          }
        });
  }

  @Override
  public boolean isWritable() {
    return true;
  }

  @Override
  public long unsent() {
    return 0;
  }

  @Override
  public void shutdownOutput() {
    close();
  }

  @Override
  public void close() {
    fail(new ClosedChannelException());
  }

  private SocketChannel openAny(Resolver resolver, Address address) throws IOException {
    IOException last = new IOException(address.host() + " has no address");
    for (var candidate : resolver.resolve(address.host())) {
      try {
        return open(new InetSocketAddress(candidate, address.port()));
      } catch (IOException e) {
        release(channel);
        last = e;
      }
    }
    throw last;
  }

  private SocketChannel open(SocketAddress remote) throws IOException {
    SocketChannel opened =
        remote instanceof UnixDomainSocketAddress
            ? SocketChannel.open(StandardProtocolFamily.UNIX)
            : SocketChannel.open();
    channel = opened;
    checkOpen();
    opened.setOption(StandardSocketOptions.SO_SNDBUF, 4 * MAX_WRITE);
    if (opened.getOption(StandardSocketOptions.SO_SNDBUF) < 2 * MAX_WRITE) {
      throw new IOException("the send buffer is too small for a lane");
    }
    opened.connect(remote);
    return opened;
  }

  private void checkOpen() throws IOException {
    IOException known = failure;
    if (known != null) {
      throw known;
    }
  }

  /** Closes too, so that nothing is written after a gap. */
  private void fail(IOException cause) {
    if (failure == null) {
      failure = cause;
    }
    release(selector);
    release(channel);
  }

  private static void release(@Nullable Closeable resource) {
    try {
      if (resource != null) {
        resource.close();
      }
    } catch (IOException e) {
      // It is as closed as it will get.
    }
  }
}
