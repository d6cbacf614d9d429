package dev.holdfast;

import static dev.holdfast.Clusters.LONG;
import static dev.holdfast.Clusters.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testkit.RedisCluster;
import org.junit.jupiter.api.Test;

class ClusterDisconnectTest {
  @Test
  void replicaViewClosesThePrimarysConnectionOnlyIfItReadsFromIt() {
    try (RedisCluster cluster = RedisCluster.builder().primaries(1).replicasPerPrimary(0).start();
        Holdfast client = Holdfast.builder(cluster.uri()).timeout(LONG).directLane(false).build()) {
      long first = connectionId(client);

      client.replica().disconnect();
      assertThat(connectionId(client)).isEqualTo(first);

      client.replica().get("k");
      client.replica().disconnect();
      patiently().until(() -> connectionId(client) != first);
    }
  }

  private static long connectionId(Holdfast client) {
    return client.primary().call("CLIENT", "ID").asLong();
  }
}
