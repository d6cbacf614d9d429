package dev.holdfast.faults;

import static java.time.Duration.ofSeconds;

import dev.holdfast.Holdfast;
import dev.holdfast.LaneWarmUp;

/** The two ways in which a blocking call can travel. */
public enum Lane {
  DIRECT,
  SHARED;

  public Holdfast.Builder builder(String uri) {
    return Holdfast.builder(uri).directLane(this == DIRECT);
  }

  /** Returns a client whose next blocking call takes this lane. */
  public Holdfast connect(String uri) {
    return open(builder(uri));
  }

  /** Like {@link #connect}, from a {@link #builder}. */
  public Holdfast open(Holdfast.Builder builder) {
    Holdfast redis = builder.build();
    warm(redis);
    return redis;
  }

  /** A direct lane opens only under demand, and closes when idle: call this just before a fault. */
  public void warm(Holdfast redis) {
    if (this == DIRECT) {
      LaneWarmUp.warm(redis.primary().withTimeout(ofSeconds(30)));
    }
  }
}
