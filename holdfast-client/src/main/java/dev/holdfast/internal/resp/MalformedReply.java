package dev.holdfast.internal.resp;

import java.nio.ByteBuffer;

/**
 * The peer's bytes are not RESP, or pass a limit. The message is a lower-case clause, to be put in
 * a sentence that names the node. It never quotes the peer, whose bytes may be a user's data.
 */
public final class MalformedReply extends RuntimeException {
  private static final int TLS_ALERT = 0x15;
  private static final int TLS_HANDSHAKE = 0x16;

  MalformedReply(String message) {
    super(message);
  }

  static MalformedReply overLimit(String what, int limit, String setting) {
    return new MalformedReply(
        what + ", and the limit is " + limit + "; raise it with ReplyLimits." + setting);
  }

  /** Says what the peer seems to be, from the bytes with which a reply should have begun. */
  static MalformedReply foreignPeer(ByteBuffer in) {
    byte first = in.get(in.position());
    if (first == TLS_ALERT || first == TLS_HANDSHAKE) {
      return new MalformedReply("the peer speaks TLS; connect with rediss:// or Builder.tls");
    }
    if (mayStartWith(in, "HTTP/") || first == '<') {
      return new MalformedReply("the peer speaks HTTP and not RESP; check the host and the port");
    }
    if (mayStartWith(in, "SSH-")) {
      return new MalformedReply("the peer speaks SSH and not RESP; check the host and the port");
    }
    return unknownType(first);
  }

  static MalformedReply unknownType(byte type) {
    return new MalformedReply(
        "the peer does not speak RESP: a value begins with the byte 0x%02x".formatted(type));
  }

  private static boolean mayStartWith(ByteBuffer in, String prefix) {
    for (int i = 0; i < Math.min(prefix.length(), in.remaining()); i++) {
      if (in.get(in.position() + i) != prefix.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
