package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Delivery;
import dev.holdfast.SentinelMode;
import dev.holdfast.internal.config.SettingsDraft;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** One client with plain settings, for a test that scripts its own faults. */
final class Scene {
  /** The list that every push goes to. */
  static final String KEY = Deployment.TAGS.get(0) + ":log";

  final World world;
  final Client client;
  private final Deployment deployment;
  private final Workload workload;

  Scene(Deployment deployment, Consumer<SettingsDraft> settings) {
    this.world = deployment.world;
    this.deployment = deployment;
    this.workload = new Workload(deployment);
    this.client = new Client(deployment, "client", settings.andThen(this::removeChance));
    deployment.start();
  }

  Op push() {
    return push(Delivery.AT_MOST_ONCE);
  }

  Op push(Delivery delivery) {
    return workload.push(client.patient(delivery));
  }

  void runUntil(BooleanSupplier condition) {
    assertThat(world.runUntil(condition, 20_000 * MS)).as("the step has come about").isTrue();
  }

  void assertSucceeds(Op op) {
    runUntil(() -> op.ended);
    assertThat(op.failure).isNull();
  }

  /** Returns the pushes that the primary of the moment has, in its order. */
  List<Op> kept() {
    return deployment.primaryOf(KEY).data.store.history(KEY).stream().map(Execution::op).toList();
  }

  List<SimLink> linksTo(Host host) {
    return client.links.stream().filter(link -> link.host == host).toList();
  }

  private void removeChance(SettingsDraft draft) {
    draft.maxPendingCalls(1000).attemptTimeout(Duration.ZERO);
    if (deployment instanceof SentinelService) {
      draft.sentinelMode(SentinelMode.WATCH);
    }
  }
}
