package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import java.time.Duration;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;

/** What becomes of the calls of a cluster primary that is replaced. A repetition is a seed. */
class ReplacedShardTest implements EventListener {
  private boolean replaced;

  @RepeatedTest(5)
  void writeQueuedBehindAFullSocketIsNotOvertakenAtTheSuccessor(RepetitionInfo repetition) {
    World world = new World(repetition.getCurrentRepetition(), null);
    FakeCluster cluster = new FakeCluster(world, new LuaScripts(), false, 300 * MS);
    Scene scene =
        new Scene(
            cluster, draft -> draft.clusterRefresh(Duration.ofSeconds(1)).eventListener(this));
    DataNode old = cluster.primaryOf(Scene.KEY);
    scene.assertSucceeds(scene.push());
    world.runFor(100 * MS);

    scene.linksTo(old).forEach(link -> link.fillSendBuffer(60_000 * MS));
    Op first = scene.push();
    old.isolatedUntil = Long.MAX_VALUE;
    scene.runUntil(() -> replaced);
    Op second = scene.push();

    scene.assertSucceeds(first);
    scene.assertSucceeds(second);
    assertThat(scene.kept()).endsWith(first, second);
  }

  @Override
  public void primaryChanged(Address from, Address to) {
    replaced = true;
  }
}
