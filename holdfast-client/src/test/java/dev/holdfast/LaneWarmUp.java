package dev.holdfast;

import static org.awaitility.Awaitility.await;

import java.time.Duration;

/** Gets a thread's blocking calls onto a direct lane, which opens only under demand. */
public final class LaneWarmUp {
  private LaneWarmUp() {}

  /** Returns the lane's client id, once a call has gone over it. It closes after a second idle. */
  public static long warm(Redis<?, ?> redis) {
    return await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(2))
        .atMost(Duration.ofSeconds(30))
        .until(() -> laneId(redis), id -> id != 0);
  }

  private static long laneId(Redis<?, ?> redis) {
    long shared = redis.async().call("CLIENT", "ID").join().asLong();
    long own = shared;
    for (int i = 0; i < 20 && own == shared; i++) {
      own = redis.call("CLIENT", "ID").asLong();
    }
    return own == shared ? 0 : own;
  }
}
