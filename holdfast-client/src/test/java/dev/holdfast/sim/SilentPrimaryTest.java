package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Delivery;
import dev.holdfast.Outcome;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;

/** A cluster primary falls silent, and then answers after all. A repetition is a seed. */
class SilentPrimaryTest {
  private static final long NODE_TIMEOUT = 2_000 * MS;
  private static final long STALL = 1_000 * MS;

  private World world;
  private FakeCluster cluster;
  private DataNode primary;
  private DataNode replica;
  private Scene scene;

  @BeforeEach
  void start(RepetitionInfo repetition) {
    world = new World(repetition.getCurrentRepetition(), null);
    cluster = new FakeCluster(world, new LuaScripts(), false, NODE_TIMEOUT);
    scene = new Scene(cluster, draft -> {});
    primary = cluster.primaryOf(Scene.KEY);
    replica = cluster.nodes.stream().filter(n -> n.data.primary == primary).findAny().orElseThrow();
    scene.push();
    scene.push(Delivery.EXACTLY_ONCE);
    world.runFor(1_010 * MS); // Just past a tick of the servers.
  }

  @RepeatedTest(10)
  void primaryThatThawsJustAfterItWasReplacedAcknowledgesNothing() {
    freezeUntilJustReplaced();
    Op plain = scene.push();
    Op guarded = scene.push(Delivery.EXACTLY_ONCE);

    assertRanOnTheOldPrimaryAndIsUnknown(plain);
    scene.assertSucceeds(guarded);
    assertThat(scene.kept()).containsOnlyOnce(guarded);
  }

  @RepeatedTest(5)
  void silenceInAHandshakeCountsToo() {
    scene.client.loop.enter(scene.client.holdfast::disconnect);
    world.runFor(100 * MS);
    freezeUntilJustReplaced();

    assertRanOnTheOldPrimaryAndIsUnknown(scene.push());
  }

  @RepeatedTest(5)
  void nodesThatMissedTheElectionAreNotTheFirstToBeAsked() {
    cluster.nodes.stream()
        .filter(node -> node != replica)
        .forEach(node -> node.isolatedUntil = Long.MAX_VALUE);
    freezeUntilJustReplaced();

    assertRanOnTheOldPrimaryAndIsUnknown(scene.push());
  }

  @RepeatedTest(5)
  void stallWithNoFailoverDelaysWritesOnlyForAMoment() {
    assertWriteEndsAfterAStallWithin(100 * MS);
  }

  @RepeatedTest(5)
  void replicaThatHasJustDiedIsNotWaitedFor() {
    replica.crash();
    assertWriteEndsAfterAStallWithin(150 * MS);
  }

  @RepeatedTest(5)
  void doubtEndsAlsoOnAConnectionThatIsBeingDisconnected() {
    replica.data.pausedUntil = Long.MAX_VALUE;
    primary.frozenUntil = world.now() + STALL;
    Op write = scene.push();
    world.runFor(10 * MS);
    scene.client.loop.enter(scene.client.holdfast::disconnect);
    scene.assertSucceeds(write);
  }

  @RepeatedTest(5)
  void doubtEndsAlsoIfNoOtherNodeCanBeAsked() {
    replica.data.pausedUntil = Long.MAX_VALUE;
    cluster.nodes.stream()
        .filter(node -> node != primary)
        .forEach(node -> scene.client.cutOff(node, 60_000 * MS));
    assertWriteEndsAfterAStallWithin(3_000 * MS);
  }

  @RepeatedTest(5)
  void writesNeedNoConfirmationOnceTheDoubtIsOver() {
    primary.frozenUntil = world.now() + STALL;
    scene.assertSucceeds(scene.push());
    world.runFor(200 * MS);
    replica.data.pausedUntil = Long.MAX_VALUE;

    Op write = scene.push();
    scene.assertSucceeds(write);

    assertThat(world.now()).isEqualTo(write.attempts.get(0).answeredAt);
  }

  private void freezeUntilJustReplaced() {
    primary.frozenUntil = world.now() + NODE_TIMEOUT + 50 * MS;
  }

  private void assertRanOnTheOldPrimaryAndIsUnknown(Op write) {
    scene.runUntil(() -> write.ended);
    assertThat(write.executions).extracting(Execution::node).isEqualTo(List.of(primary));
    assertThat(scene.kept()).doesNotContain(write);
    assertThat(write.failure).as("the failure of a write that is lost").isNotNull();
    assertThat(Outcome.of(write.failure)).isEqualTo(Outcome.UNKNOWN);
  }

  private void assertWriteEndsAfterAStallWithin(long nanos) {
    primary.frozenUntil = world.now() + STALL;
    scene.assertSucceeds(scene.push());
    assertThat(world.now() - primary.frozenUntil).isLessThan(nanos);
  }
}
