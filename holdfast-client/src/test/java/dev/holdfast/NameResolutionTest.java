package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.faults.BothLanes;
import dev.holdfast.faults.Lane;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.config.SettingsDraft;
import dev.holdfast.internal.engine.Engine;
import dev.holdfast.internal.netty.NettyLoop;
import dev.holdfast.internal.netty.Resolver;
import dev.holdfast.testkit.RedisServer;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Host names that change their meaning. Linux has more than one loopback address. */
@EnabledOnOs(OS.LINUX)
class NameResolutionTest {
  @BothLanes
  void nameIsResolvedAgainForEachConnection(Lane lane) {
    AtomicReference<String> record = new AtomicReference<>();
    Resolver resolver =
        host -> {
          if (record.get() == null) {
            throw new UnknownHostException(host);
          }
          return InetAddress.getAllByName(record.get());
        };
    NettyLoop loop = new NettyLoop();
    try (RedisServer server =
            RedisServer.builder()
                .config("bind", "127.0.0.1", "127.0.0.2")
                .config("protected-mode", "no")
                .start();
        Holdfast redis =
            new Holdfast(
                new Engine(settings(lane, server), loop, side -> loop.network(side, resolver)))) {
      assertThatThrownBy(() -> redis.primary().withRetry(RetryPolicy.none()).incr("n"))
          .isInstanceOf(ConnectionException.class)
          .hasMessageContaining("db.invalid");

      for (String address : List.of("127.0.0.1", "127.0.0.2", "127.0.0.1")) {
        record.set(address);
        server.call("CLIENT", "KILL", "USER", "default");
        redis.primary().get("n");
        lane.warm(redis);
        assertThat(redis.primary().call("CLIENT", "INFO").asString())
            .contains("laddr=" + address + ":");
      }
    }
  }

  private static Settings settings(Lane lane, RedisServer server) {
    return SettingsDraft.fromUri("redis://db.invalid:" + server.port())
        .directLane(lane == Lane.DIRECT)
        .delivery(Delivery.AT_LEAST_ONCE)
        .settings();
  }
}
