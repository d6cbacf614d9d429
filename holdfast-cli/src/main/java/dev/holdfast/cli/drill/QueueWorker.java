package dev.holdfast.cli.drill;

import dev.holdfast.Address;
import dev.holdfast.Backoff;
import dev.holdfast.Holdfast;
import dev.holdfast.Listener;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The program of one listener process in the queue drill. Its arguments are the URI, and then the
 * port of each data node followed by that of its proxy. It prints each message that it has handled.
 */
final class QueueWorker {
  static final String READY = "ready";

  private static final int CONCURRENCY = 4;
  private static final int ALWAYS_THROWS_ONE_IN = 500;
  private static final int SOMETIMES_THROWS_ONE_IN = 50;
  private static final Duration LEASE = Duration.ofMillis(1500);

  /** Long enough that a kill usually finds a handler at work. */
  private static final Duration WORK = Duration.ofMillis(5);

  private QueueWorker() {}

  public static void main(String[] arguments) {
    Waits.startThread("orphan-watch", QueueWorker::haltWithParent);
    Map<Integer, Integer> proxies = new HashMap<>();
    for (int i = 1; i < arguments.length; i += 2) {
      proxies.put(Integer.valueOf(arguments[i]), Integer.valueOf(arguments[i + 1]));
    }
    try (Holdfast redis =
            QueueDrill.SETTING
                .builder(arguments[0])
                .addressMapping(
                    to -> Address.of(to.host(), proxies.getOrDefault(to.port(), to.port())))
                .build();
        Listener<String> listener =
            Listener.on(redis.primary(), QueueDrill.LIST)
                .concurrency(CONCURRENCY)
                .lease(LEASE)
                .backoff(Backoff.exponential(Duration.ofMillis(20), Duration.ofMillis(200)))
                .build()) {
      System.out.println(READY);
      listener.listen(QueueWorker::handle);
    }
  }

  private static void handle(String message) {
    Waits.pause(WORK);
    if (Long.parseLong(message) % ALWAYS_THROWS_ONE_IN == 0
        || ThreadLocalRandom.current().nextInt(SOMETIMES_THROWS_ONE_IN) == 0) {
      throw new IllegalStateException("The drill's handler fails on purpose");
    }
    System.out.println(message);
  }

  /** The pipe closes when the drill ends, however it ends. */
  private static void haltWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe says the same.
    }
    Runtime.getRuntime().halt(0);
  }
}
