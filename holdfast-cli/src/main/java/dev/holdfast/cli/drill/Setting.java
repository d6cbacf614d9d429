package dev.holdfast.cli.drill;

import dev.holdfast.Address;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.EventListener;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Holdfast as a subject, and what it promises with these options. */
record Setting(
    String name, Delivery delivery, Durability durability, Duration timeout, boolean directLane)
    implements Subject {

  Setting(String name, Delivery delivery, Durability durability, Duration timeout) {
    this(name, delivery, durability, timeout, true);
  }

  static Setting standard(Duration timeout) {
    return new Setting("default", Delivery.AT_MOST_ONCE, Durability.NONE, timeout);
  }

  static Setting strongest(Duration timeout) {
    return new Setting("strongest", Delivery.EXACTLY_ONCE, Durability.allReplicas(1), timeout);
  }

  Setting withDirectLane(boolean on) {
    return new Setting(name, delivery, durability, timeout, on);
  }

  /** Whether every replica that could be promoted has a write before it is acknowledged. */
  boolean survivesCrashes(Topology topology) {
    return durability.waitsForAll() || durability.minReplicas() >= topology.replicas();
  }

  boolean neverFails(Topology topology) {
    return delivery == Delivery.EXACTLY_ONCE && survivesCrashes(topology);
  }

  @Override
  public Client connect(Target target) {
    return new Connected(open(target));
  }

  Holdfast.Builder builder(String uri) {
    return Holdfast.builder(uri)
        .delivery(delivery)
        .durability(durability)
        .timeout(timeout)
        .directLane(directLane);
  }

  Holdfast open(Target target) {
    return builder(target.uri())
        .addressMapping(target::map)
        .eventListener(
            new EventListener() {
              @Override
              public void holdStarted(Address primary) {
                target.note("writes are held");
              }
            })
        .build();
  }

  /** An open Holdfast client. */
  static class Connected implements Client {
    final Holdfast redis;

    Connected(Holdfast redis) {
      this.redis = redis;
    }

    @Override
    public void write(String key, String id) {
      redis.primary().rpush(key, id);
    }

    @Override
    public @Nullable String read(String key) {
      return (ThreadLocalRandom.current().nextBoolean() ? redis.primary() : redis.replica())
          .get(key);
    }

    @Override
    public Optional<Outcome> outcomeOf(RuntimeException failure) {
      return failure instanceof HoldfastException ours
          ? Optional.of(ours.outcome())
          : Optional.empty();
    }

    @Override
    public void close() {
      redis.close();
    }
  }
}
