package dev.holdfast.faults;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Address;
import dev.holdfast.Delivery;
import dev.holdfast.Holdfast;
import dev.holdfast.Redis;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** One client for each {@link Lane}, so that a slow fault is staged once for both. */
final class Clients implements AutoCloseable {
  /** A client, a key that is its alone, and its events. */
  record Client(Lane lane, Holdfast redis, String key, Recorder events) {
    Redis<String, String> primary() {
      return redis.primary();
    }

    Redis<String, String> replica() {
      return redis.replica();
    }
  }

  final List<Client> all = new ArrayList<>();

  Clients(String uri) {
    this(uri, builder -> builder);
  }

  Clients(String uri, UnaryOperator<Holdfast.Builder> settings) {
    for (Lane lane : Lane.values()) {
      Recorder events = new Recorder();
      Holdfast.Builder builder = lane.builder(uri).timeout(ofSeconds(60)).eventListener(events);
      all.add(new Client(lane, settings.apply(builder).build(), lane.name(), events));
    }
  }

  /** Returns clients that reach every member of the group through its proxy. */
  static Clients proxied(SentinelGroup group, UnaryOperator<Holdfast.Builder> settings) {
    Map<String, String> proxies = group.addressMap();
    UnaryOperator<Address> mapping =
        announced ->
            Address.of(
                announced.host(),
                Integer.parseInt(proxies.get(announced.toString()).replaceAll(".*:", "")));
    return new Clients(
        group.proxiedUri(), builder -> settings.apply(builder.addressMapping(mapping)));
  }

  /** Returns a group in which a busy machine starts no failover of its own. */
  static SentinelGroup.Builder calmGroup() {
    return SentinelGroup.builder().downAfter(ofSeconds(30)).failoverTimeout(ofSeconds(30));
  }

  /** Returns a group whose one sentinel soon replaces a dead primary, with no vote to split. */
  static SentinelGroup.Builder quickGroup() {
    return SentinelGroup.builder()
        .sentinels(1)
        .replicas(1)
        .downAfter(ofSeconds(2))
        .failoverTimeout(ofSeconds(15));
  }

  void each(Consumer<Client> step) {
    all.forEach(step);
  }

  void warm() {
    each(client -> client.lane().warm(client.redis()));
  }

  void await(String event) {
    each(client -> client.events().await(event, 1));
  }

  void assertWritesReach(RedisServer server) {
    each(
        client -> {
          String value = Long.toString(System.nanoTime());
          client.primary().withDelivery(Delivery.AT_LEAST_ONCE).set(client.key(), value);
          assertThat(server.call("GET", client.key())).isEqualTo(value);
        });
  }

  @Override
  public void close() {
    each(client -> client.redis().close());
  }
}
