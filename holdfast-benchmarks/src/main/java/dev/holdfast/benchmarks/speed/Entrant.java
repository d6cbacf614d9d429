package dev.holdfast.benchmarks.speed;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;

/** A client with its settings, and the deployment that it talks to. */
enum Entrant {
  HOLDFAST("Holdfast", Deployment.PLAIN),
  JEDIS("Jedis", Deployment.PLAIN),
  LETTUCE("Lettuce", Deployment.PLAIN),
  TUNED("Lettuce, tuned", Deployment.PLAIN),
  ONCE("Holdfast, exactly once", Deployment.PLAIN),
  TLS("Holdfast, TLS", Deployment.TLS),
  TUNED_TLS("Lettuce, tuned, TLS", Deployment.TLS),
  CLUSTER("Holdfast, 3 shards", Deployment.CLUSTER),
  REPLICATED("Holdfast, not waiting", Deployment.REPLICATED),
  DURABLE("Holdfast, durable", Deployment.REPLICATED),
  STRONGEST("Holdfast, durable, exactly once", Deployment.REPLICATED);

  final String label;
  final Deployment deployment;

  Entrant(String label, Deployment deployment) {
    this.label = label;
    this.deployment = deployment;
  }

  /** Only the tuned Lettuce gets native epoll. The others run as their dependencies leave them. */
  boolean usesEpoll() {
    return this == TUNED || this == TUNED_TLS;
  }

  Client open(Target target) {
    Durability both = Durability.allReplicas(2);
    return switch (this) {
      case JEDIS -> new JedisClient(target);
      case LETTUCE, TUNED, TUNED_TLS -> new LettuceClient(target, this != LETTUCE);
      case ONCE -> new HoldfastClient(target, Delivery.EXACTLY_ONCE, Durability.NONE);
      case DURABLE -> new HoldfastClient(target, Delivery.AT_MOST_ONCE, both);
      case STRONGEST -> new HoldfastClient(target, Delivery.EXACTLY_ONCE, both);
      case HOLDFAST, TLS, CLUSTER, REPLICATED ->
          new HoldfastClient(target, Delivery.AT_MOST_ONCE, Durability.NONE);
    };
  }
}
