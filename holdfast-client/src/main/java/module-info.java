import org.jspecify.annotations.NullMarked;

/** The Holdfast client. Everything under {@code dev.holdfast.internal} is private. */
@NullMarked
module dev.holdfast {
  requires transitive org.jspecify;
  requires io.netty.buffer;
  requires io.netty.common;
  requires io.netty.handler;
  requires io.netty.transport;
  requires static io.netty.transport.classes.epoll;
  requires static io.netty.transport.unix.common;
  requires jdk.net;
  requires org.slf4j;

  exports dev.holdfast;
  exports dev.holdfast.command;
}
