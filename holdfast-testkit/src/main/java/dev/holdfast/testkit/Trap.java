package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** A fault that a {@link FaultProxy} has set for one request. It springs once. Thread-safe. */
public class Trap {
  private final String text;
  private final String wireText;
  private final long replyBytes;
  private final CountDownLatch sprung = new CountDownLatch(1);
  private volatile @Nullable Link link;

  Trap(String text, long replyBytes) {
    this.text = text;
    this.wireText = new String(text.getBytes(UTF_8), ISO_8859_1);
    this.replyBytes = replyBytes;
  }

  /** Whether a request has met the trap, and the client's connection is being cut for it. */
  public final boolean hasSprung() {
    return sprung.getCount() == 0;
  }

  /** Waits until {@link #hasSprung()}. */
  public final void await() {
    Wait.forLatch(text.isEmpty() ? "a request" : "a request with '" + text + "'", sprung);
  }

  final boolean matches(String request) {
    return request.contains(wireText);
  }

  final long replyBytes() {
    return replyBytes;
  }

  final void spring(Link link) {
    this.link = link;
    sprung.countDown();
  }

  final @Nullable Link link() {
    return link;
  }
}
