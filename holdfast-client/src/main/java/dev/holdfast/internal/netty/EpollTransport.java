package dev.holdfast.internal.netty;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDomainSocketChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import java.net.SocketAddress;

/** Linux's native transport. Its classes are optional, so no other class may name them. */
final class EpollTransport implements Transport {
  static boolean isAvailable() {
    return Epoll.isAvailable();
  }

  @Override
  public IoHandlerFactory handlers() {
    return EpollIoHandler.newFactory();
  }

  @Override
  public void useTcp(Bootstrap bootstrap) {
    bootstrap.channelFactory(EpollSocketChannel::new);
  }

  @Override
  public SocketAddress useUnix(Bootstrap bootstrap, String path) {
    bootstrap.channelFactory(EpollDomainSocketChannel::new);
    return new DomainSocketAddress(path);
  }

  @Override
  public void tuneKeepAlive(Bootstrap bootstrap, int idleSeconds, int intervalSeconds, int probes) {
    bootstrap
        .option(EpollChannelOption.TCP_KEEPIDLE, idleSeconds)
        .option(EpollChannelOption.TCP_KEEPINTVL, intervalSeconds)
        .option(EpollChannelOption.TCP_KEEPCNT, probes);
  }
}
