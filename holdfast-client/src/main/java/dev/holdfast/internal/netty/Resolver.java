package dev.holdfast.internal.netty;

import java.net.InetAddress;
import java.net.UnknownHostException;

/** Looks up a host name. It may block. */
@FunctionalInterface
public interface Resolver {
  InetAddress[] resolve(String host) throws UnknownHostException;
}
