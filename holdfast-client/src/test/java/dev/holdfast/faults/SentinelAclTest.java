package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.eventually;
import static dev.holdfast.faults.Checks.failure;
import static dev.holdfast.faults.Checks.portOf;
import static dev.holdfast.faults.Clients.calmGroup;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.NotReplicatedException;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.Redis;
import dev.holdfast.testkit.SentinelGroup;
import org.junit.jupiter.api.Test;

/** What a sentinel user must be allowed, and what happens without it. */
class SentinelAclTest {
  /** As the documentation lists them, but for the two lists. */
  private static final String RULES =
      "allchannels +ping +psubscribe +sentinel|master +sentinel|masters +sentinel|myid"
          + " +sentinel|get-master-addr-by-name";

  private final Recorder events = new Recorder();

  @Test
  void documentedRulesAreEnough() {
    try (SentinelGroup group = start(1, RULES + " +sentinel|replicas +sentinel|sentinels");
        Holdfast redis = connect(group)) {
      assertThat(durable(redis).incr("n")).isOne();
      assertThat(portOf(redis.replica())).isNotEqualTo(group.primary().port());
      assertThat(events.all("connectFailed")).isEmpty();
    }
  }

  @Test
  void replicasThatNoSentinelListsAreNotTakenToBeNone() {
    try (SentinelGroup group = start(1, RULES);
        Holdfast redis = connect(group)) {
      assertThat(redis.primary().incr("n")).isOne();
      assertThat(redis.primary().withDurability(Durability.replicas(2)).incr("n")).isEqualTo(2);
      assertThat(portOf(redis.replica())).isEqualTo(group.primary().port());

      eventually(
          () -> assertThat(unconfirmedWrite(redis)).hasMessageContaining("+sentinel|replicas"));

      assertThat(events.all("connectFailed"))
          .satisfiesExactly(
              event -> assertThat(event).contains("will not list the replicas", "NOPERM"),
              event -> assertThat(event).contains("will not list the other sentinels", "NOPERM"));
    }
  }

  @Test
  void oneSentinelThatListsTheReplicasIsEnough() {
    try (SentinelGroup group = start(3, RULES + " +sentinel|sentinels");
        Holdfast redis = connect(group)) {
      group.sentinels().get(2).call("ACL", "SETUSER", "app", "+sentinel|replicas");

      assertThat(durable(redis).incr("n")).isOne();
      assertThat(portOf(redis.replica())).isNotEqualTo(group.primary().port());

      group.replicas().get(0).freeze();
      assertThat(unconfirmedWrite(redis).getCause())
          .isInstanceOfSatisfying(
              NotReplicatedException.class, e -> assertThat(e.required()).isEqualTo(2));
    }
  }

  private static SentinelGroup start(int sentinels, String rules) {
    return calmGroup().sentinels(sentinels).sentinelUser("app", "pw", rules).start();
  }

  private Holdfast connect(SentinelGroup group) {
    return Holdfast.builder(group.uri())
        .sentinelCredentials("app", "pw")
        .timeout(ofSeconds(60))
        .eventListener(events)
        .build();
  }

  private static Redis<String, String> durable(Holdfast redis) {
    return redis.primary().withDurability(Durability.allReplicas(1));
  }

  private static OutcomeUnknownException unconfirmedWrite(Holdfast redis) {
    return failure(
        OutcomeUnknownException.class, () -> durable(redis).withTimeout(ofSeconds(2)).incr("n"));
  }
}
