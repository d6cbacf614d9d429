package consumer;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.Redis;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Counts through a Sentinel failover, and fails if an increment is lost or repeated. */
public final class Failover {
  private Failover() {}

  public static void main(String[] arguments) {
    String path = Holdfast.class.getModule().isNamed() ? "module path" : "class path";
    expect("Holdfast's place", arguments[0], path);

    try (SentinelGroup group = SentinelGroup.start();
        Holdfast client = Holdfast.builder(group.uri()).timeout(Duration.ofMinutes(1)).build()) {
      Redis<String, String> redis =
          client
              .primary()
              .withDelivery(Delivery.EXACTLY_ONCE)
              .withDurability(Durability.allReplicas(1));
      long count = redis.incr("count");
      CompletableFuture<RedisServer> promoted = CompletableFuture.supplyAsync(group::failover);
      boolean last;
      do {
        last = promoted.isDone();
        expect("INCR's reply", ++count, redis.incr("count"));
      } while (!last);
      expect("The new primary's count", "" + count, promoted.join().call("GET", "count"));
      System.out.println("On the " + path + ": " + count + " increments, each applied once.");
    }
  }

  private static void expect(String what, Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new AssertionError(what + " is " + actual + ", not " + expected);
    }
  }
}
