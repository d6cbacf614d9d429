package dev.holdfast.internal.netty;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import jdk.net.ExtendedSocketOptions;

/** The JDK's own sockets. */
final class NioTransport implements Transport {
  @Override
  public IoHandlerFactory handlers() {
    return NioIoHandler.newFactory();
  }

  @Override
  public void useTcp(Bootstrap bootstrap) {
    bootstrap.channelFactory(NioSocketChannel::new);
  }

  @Override
  public SocketAddress useUnix(Bootstrap bootstrap, String path) {
    bootstrap.channelFactory(NioDomainSocketChannel::new);
    return UnixDomainSocketAddress.of(path);
  }

  @Override
  public void tuneKeepAlive(Bootstrap bootstrap, int idleSeconds, int intervalSeconds, int probes) {
    bootstrap
        .option(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), idleSeconds)
        .option(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), intervalSeconds)
        .option(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPCOUNT), probes);
  }
}
