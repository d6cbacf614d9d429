package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;

/** A {@code +try-failover} holds writes before any poll bears it out. A repetition is a seed. */
class SentinelWarningTest {
  private World world;
  private SentinelService service;
  private SentinelNode leader;
  private Scene scene;

  @BeforeEach
  void start(RepetitionInfo repetition) {
    world = new World(repetition.getCurrentRepetition(), null);
    service = new SentinelService(world, new LuaScripts());
    leader = service.sentinels.get(2);
    scene = new Scene(service, draft -> {});
  }

  @RepeatedTest(5)
  void sentinelThatHasNotAnsweredYetHasWritesHeld() {
    scene.client.cutOff(leader, 600 * MS);
    scene.assertSucceeds(scene.push());
    scene.runUntil(() -> leader.sessions.stream().anyMatch(session -> session.subscribed));

    assertThatItsWarningAloneHoldsAWrite();
  }

  @RepeatedTest(5)
  void sentinelThatHasJustCaughtUpHasWritesHeld() {
    leader.lagsUntil = Long.MAX_VALUE;
    world.runFor(1_000 * MS);
    service.sentinels.get(0).failOverOnRequest();
    world.runFor(15_000 * MS);
    scene.assertSucceeds(scene.push());
    assertThat(service.epoch()).isOne();
    assertThat(leader.epoch).isZero();

    leader.lagsUntil = 0;
    scene.runUntil(() -> leader.epoch == 1);

    assertThatItsWarningAloneHoldsAWrite();
  }

  private void assertThatItsWarningAloneHoldsAWrite() {
    int epoch = service.epoch();
    leader.failOverOnRequest();
    leader.frozenUntil = world.now() + 120 * MS; // The event is on its way, and no answer follows.
    world.runFor(60 * MS);

    Op write = scene.push();
    world.runFor(50 * MS);

    assertThat(write.attempts).isEmpty();
    scene.assertSucceeds(write);
    assertThat(service.epoch()).isEqualTo(epoch + 1);
    assertThat(scene.kept()).endsWith(write);
  }
}
