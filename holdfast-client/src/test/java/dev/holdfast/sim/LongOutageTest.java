package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.ResourceLock;

@ResourceLock("a whole core")
class LongOutageTest {
  private static final long SEED = 1;

  /** On a thread of its own, where each of a million exceptions has a short stack to record. */
  @Test
  void listenerOutlivesAWeekWithNoServerAndCarriesOn() {
    CompletableFuture.runAsync(LongOutageTest::week, task -> new Thread(task).start()).join();
  }

  private static void week() {
    World world = new World(SEED, null);
    world.maxEvents = 30_000_000;
    Deployment deployment = new Deployment(world, new LuaScripts(), 3);
    JobQueue queue = new JobQueue(deployment, new ArrayList<>(), Duration.ofSeconds(30));
    deployment.start();
    queue.produce();
    world.runFor(5_000 * MS);
    assertThat(queue.waiting()).isEmpty();

    DataNode primary = deployment.nodes.get(0);
    queue.produce();
    primary.crash();
    deployment.stop();
    world.runFor(Duration.ofDays(7).toNanos());
    assertThat(queue.waiting()).hasSize(1);
    assertThat(world.backlog()).as("timers").isLessThan(200);

    primary.restart();
    deployment.start();
    world.runFor(10_000 * MS);
    assertThat(queue.running()).isEqualTo(1);
    assertThat(queue.waiting()).isEmpty();
  }
}
