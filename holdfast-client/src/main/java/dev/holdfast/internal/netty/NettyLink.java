package dev.holdfast.internal.netty;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Address;
import dev.holdfast.SocketOptions;
import dev.holdfast.Tls;
import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.io.Link;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import java.io.EOFException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** A socket on Netty. Owned by the loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Failures arrive through the pipeline.
final class NettyLink implements Link {
  /** A large value is cut up, so that its progress shows in {@link #unsent}. */
  private static final int MAX_PIECE = 256 << 10;

  private final NettyLoop loop;
  private final Endpoint endpoint;
  private final Address address;
  private final Handler handler;
  private @Nullable Channel channel;
  private boolean closed;

  NettyLink(NettyLoop loop, Endpoint endpoint, Address address, Handler handler) {
    this.loop = loop;
    this.endpoint = endpoint;
    this.address = address;
    this.handler = handler;
  }

  NettyLink resolveWith(Resolver resolver) {
    if (address.isUnix()) {
      loop.execute(this::connectUnix);
      return this;
    }
    loop.offload(
        () -> {
          try {
            List<InetAddress> found = List.of(resolver.resolve(address.host()));
            loop.execute(() -> connectTcp(found));
          } catch (UnknownHostException | RuntimeException e) {
            fail(e);
          }
        });
    return this;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    Channel open = requireNonNull(channel);
    for (int done = 0; done < length; done += MAX_PIECE) {
      int piece = Math.min(MAX_PIECE, length - done);
      ByteBuf buffer = open.alloc().directBuffer(piece).writeBytes(bytes, offset + done, piece);
      open.writeAndFlush(buffer, open.voidPromise());
    }
  }

  @Override
  public boolean isWritable() {
    return channel != null && channel.isWritable();
  }

  @Override
  public long unsent() {
    return channel == null ? 0 : channel.bytesBeforeWritable();
  }

  @Override
  public void shutdownOutput() {
    if (channel instanceof DuplexChannel duplex) {
      duplex.shutdownOutput();
    }
  }

  @Override
  public void close() {
    closed = true;
    if (channel == null) {
      return;
    }
    // From below TLS, whose own close would first wait to send all that is unsent.
    ChannelHandlerContext first = channel.pipeline().firstContext();
    if (first == null) {
      channel.close();
    } else {
      first.close();
    }
  }

  private void connectUnix() {
    Bootstrap bootstrap = new Bootstrap();
    connect(bootstrap, loop.transport().useUnix(bootstrap, address.host()), List.of());
  }

  private void connectTcp(List<InetAddress> candidates) {
    SocketOptions options = endpoint.socket();
    Bootstrap bootstrap =
        new Bootstrap()
            .option(ChannelOption.TCP_NODELAY, options.tcpNoDelay())
            .option(ChannelOption.SO_KEEPALIVE, options.keepAlive());
    loop.transport().useTcp(bootstrap);
    if (options.keepAlive()) {
      int idle = seconds(options.keepAliveIdle());
      int interval = seconds(options.keepAliveInterval());
      loop.transport().tuneKeepAlive(bootstrap, idle, interval, options.keepAliveProbes());
    }
    SocketAddress first = new InetSocketAddress(candidates.get(0), address.port());
    connect(bootstrap, first, candidates.subList(1, candidates.size()));
  }

  private void connect(Bootstrap bootstrap, SocketAddress remote, List<InetAddress> others) {
    if (closed) {
      return;
    }
    // An address that drops packets must leave time for the name's other addresses.
    long share = others.isEmpty() ? 0 : endpoint.socket().connectTimeout().toMillis() / 2;
    ChannelFuture future =
        bootstrap
            .group(loop.thread())
            .disableResolver()
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) Math.min(share, Integer.MAX_VALUE))
            .option(
                ChannelOption.RECVBUF_ALLOCATOR,
                new AdaptiveRecvByteBufAllocator(512, 2048, MAX_PIECE))
            .handler(new Reader())
            .connect(remote);
    channel = future.channel();
    future.addListener(
        done -> {
          if (done.isSuccess()) {
            secure(future.channel());
          } else if (others.isEmpty()) {
            fail(done.cause());
          } else {
            connectTcp(others);
          }
        });
  }

  private void secure(Channel open) {
    Tls tls = endpoint.tls();
    if (tls == null) {
      loop.execute(handler::opened);
      return;
    }
    SSLEngine engine = Hidden.SSL_CONTEXT.of(tls).createSSLEngine(address.host(), address.port());
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm(tls.verifiesHostName() ? "HTTPS" : "");
    engine.setSSLParameters(parameters);
    SslHandler ssl = new SslHandler(engine);
    ssl.setHandshakeTimeoutMillis(0);
    ssl.handshakeFuture()
        .addListener(
            done -> {
              if (done.isSuccess()) {
                loop.execute(handler::opened);
              } else {
                fail(done.cause());
              }
            });
    open.pipeline().addFirst(ssl);
  }

  /** Reports in a task of its own, so that a failed write never re-enters its writer. */
  private void fail(Throwable cause) {
    loop.execute(() -> handler.closed(cause));
  }

  private static int seconds(Duration duration) {
    return (int) Math.max(1, Math.min(duration.toSeconds(), Short.MAX_VALUE));
  }

  private final class Reader extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      ByteBuf bytes = (ByteBuf) message;
      try {
        handler.received(bytes.nioBuffer());
      } finally {
        bytes.release();
      }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
      if (context.channel().isWritable()) {
        handler.writable();
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      fail(new EOFException("the peer hung up"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      fail(cause);
    }
  }
}
