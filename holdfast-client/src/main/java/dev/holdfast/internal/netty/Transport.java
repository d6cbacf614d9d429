package dev.holdfast.internal.netty;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.IoHandlerFactory;
import java.net.SocketAddress;

/** What differs between Netty's transports. */
interface Transport {
  /** Returns epoll if its native library is there, and else NIO. */
  static Transport best() {
    try {
      return EpollTransport.isAvailable() ? new EpollTransport() : new NioTransport();
    } catch (LinkageError e) {
      return new NioTransport();
    }
  }

  IoHandlerFactory handlers();

  void useTcp(Bootstrap bootstrap);

  /** Sets {@code bootstrap} up for the Unix socket at {@code path}, and returns its address. */
  SocketAddress useUnix(Bootstrap bootstrap, String path);

  void tuneKeepAlive(Bootstrap bootstrap, int idleSeconds, int intervalSeconds, int probes);
}
