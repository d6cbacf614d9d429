package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.failure;
import static dev.holdfast.faults.Checks.notApplied;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.AuthenticationException;
import dev.holdfast.Credentials;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.ServerErrorException;
import dev.holdfast.testkit.RedisServer;
import dev.holdfast.testkit.SentinelGroup;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.api.parallel.Resources;

/** What each new connection says first, and what must never be said aloud. */
class HandshakeTest {
  @BothLanes
  void serverThatKnowsNoHelloIsServedOverResp2(Lane lane) {
    try (RedisServer server =
            RedisServer.builder()
                .config("rename-command", "HELLO", "")
                .password("pw")
                .user("app", "app-pw")
                .start();
        Holdfast redis = lane.open(lane.builder(server.uri()).database(3).clientName("orders"));
        Holdfast asUser =
            lane.open(lane.builder(server.uri()).database(3).credentials("app", "app-pw"))) {
      redis.primary().call("HSET", "h", "f", "v");
      assertThat(asUser.primary().hgetall("h")).isEqualTo(Map.of("f", "v"));
      assertThat(redis.primary().get("none")).isNull();
      assertThat(server.info("keyspace")).containsOnlyKeys("db3");
      assertThat(server.call("CLIENT", "LIST").toString()).contains("name=orders", "user=app");

      notApplied(
          AuthenticationException.class,
          () -> lane.builder(server.uri()).password("wrong").build());
      notApplied(
          AuthenticationException.class, () -> lane.builder("redis://" + server.address()).build());
    }
  }

  @BothLanes
  void rotatedPasswordIsAskedForWithEachConnection(Lane lane) {
    AtomicReference<Credentials> current = new AtomicReference<>(Credentials.of("app", "one"));
    Recorder events = new Recorder();
    try (RedisServer server = RedisServer.builder().user("app", "one").start();
        Holdfast redis =
            lane.open(lane.builder(server.uri()).credentials(current::get).eventListener(events))) {
      server.call("ACL", "SETUSER", "app", "resetpass", ">two");
      server.call("CLIENT", "KILL", "USER", "app");
      notApplied(AuthenticationException.class, () -> redis.primary().get("n"));

      current.set(Credentials.of("app", "two"));
      assertThat(redis.primary().incr("n")).isEqualTo(1);
      lane.warm(redis);
      assertThat(redis.primary().incr("n")).isEqualTo(2);
    }
  }

  @Test
  void databaseThatDoesNotExistFailsAtOnce() {
    try (RedisServer server = RedisServer.start()) {
      assertThat(
              notApplied(ServerErrorException.class, () -> Holdfast.connect(server.uri() + "/99")))
          .hasMessageContaining("SELECT");
    }
  }

  @BothLanes
  void unixSocketIsServedAndDialledAgain(Lane lane) {
    try (RedisServer server = RedisServer.builder().unixSocket().start();
        Holdfast redis = lane.builder("redis+unix://" + server.unixSocket()).build()) {
      String large = "x".repeat(3 << 20);
      IntStream.range(0, 100).forEach(i -> redis.primary().incr("n"));
      redis.primary().set("large", large);
      server.restart();
      assertThat(redis.primary().get("n")).isEqualTo("100");
      assertThat(large.equals(redis.primary().get("large"))).isTrue();
    }
  }

  @Test
  @ResourceLock(Resources.SYSTEM_ERR)
  void secretsAppearInNoErrorEventLogOrText() {
    String secret = "s3cr3t";
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(said, true, UTF_8);
    PrintStream err = System.err;
    Recorder events = new Recorder();
    System.setErr(out);
    try (SentinelGroup group =
            Clients.calmGroup()
                .replicas(0)
                .sentinels(1)
                .password(secret + "-data")
                .sentinelPassword(secret + "-sentinel")
                .start();
        RedisServer mute = RedisServer.builder().config("rename-command", "HELLO", "").start();
        Holdfast redis = Holdfast.builder(group.uri()).eventListener(events).build()) {
      for (Holdfast.Builder builder :
          List.of(
              Holdfast.builder(group.uri()).password(secret + "-wrong"),
              Holdfast.builder(group.uri()).sentinelPassword(secret + "-wrong"),
              Holdfast.builder(mute.uri()).credentials("nobody", secret))) {
        failure(AuthenticationException.class, builder.eventListener(events)::build)
            .printStackTrace(out);
      }
      failure(HoldfastException.class, () -> redis.primary().call("NOSUCH", secret))
          .printStackTrace(out);
      group.primary().kill();
      failure(
              HoldfastException.class,
              () -> redis.primary().withTimeout(ofMillis(300)).set("k", secret))
          .printStackTrace(out);
      out.println(List.of(redis, redis.primary(), redis.primary().async(), events.all("")));
    } finally {
      System.setErr(err);
    }
    assertThat(said.toString(UTF_8))
        .contains("Trouble with", "refused the credentials")
        .doesNotContain(secret);
  }
}
