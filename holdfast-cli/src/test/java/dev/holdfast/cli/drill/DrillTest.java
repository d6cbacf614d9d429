package dev.holdfast.cli.drill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Outcome;
import dev.holdfast.testkit.RawConnection;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Clients with known faults, on real servers: the drill must catch each. */
class DrillTest {
  private static final Setting DEFAULT = Setting.standard(Duration.ofSeconds(60));

  @Test
  void lostRepliesExposeAClientThatResendsAndOneThatLies() {
    Subject resends =
        Subject.holdfast("resends", Delivery.AT_LEAST_ONCE, Durability.NONE, DEFAULT.timeout());
    Subject lies =
        subject(
            target ->
                new Setting.Connected(DEFAULT.open(target)) {
                  @Override
                  public Optional<Outcome> outcomeOf(RuntimeException failure) {
                    return Optional.of(Outcome.NOT_APPLIED);
                  }
                });

    List<Result> results =
        Drill.run(Topology.SENTINEL, Fault.LOST_REPLIES, List.of(DEFAULT, resends, lies));

    assertThat(results.get(0).failed(Outcome.UNKNOWN)).isGreaterThanOrEqualTo(50);
    assertThat(results.get(0).duplicated()).isZero();
    assertThat(results.get(0).wrongOutcomes()).isZero();
    assertThat(results.get(1).duplicated()).isGreaterThanOrEqualTo(50);
    assertThat(results.get(2).wrongOutcomes()).isGreaterThanOrEqualTo(50);
  }

  @Test
  void everyWriteThatTheRestartedPrimaryAcknowledgedIsBlamedOnTheClient() {
    AtomicLong strays = new AtomicLong();

    List<Result> results =
        Drill.run(
            Topology.SENTINEL,
            Fault.RESTART,
            List.of(DEFAULT, subject(target -> new Loyal(target, strays))));

    assertThat(results.get(0).lost()).isEqualTo(results.get(0).lostInCrash());
    assertThat(results.get(0).afterPromotion()).isPresent();
    assertThat(strays).hasPositiveValue();
    assertThat(results.get(1).lost() - results.get(1).lostInCrash()).isEqualTo(strays.get());
  }

  @Test
  void faultOfAnotherTopologyIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Drill.run(Topology.SENTINEL, Fault.RESHARD, List.of(DEFAULT)))
        .withMessageContaining("no fault 'reshard'");
  }

  private static Subject subject(Function<Target, Subject.Client> connect) {
    return new Subject() {
      @Override
      public String name() {
        return "faulty";
      }

      @Override
      public Client connect(Target target) {
        return connect.apply(target);
      }
    };
  }

  /** Once the first primary has died, waits for it, and gives it a few more writes. */
  private static final class Loyal extends Setting.Connected {
    private final AtomicLong strays;
    private final int port;
    private final String firstRun;

    Loyal(Target target, AtomicLong strays) {
      super(DEFAULT.open(target));
      this.strays = strays;
      try (RawConnection sentinel = RawConnection.open(target.seeds().get(0).port())) {
        Object address = sentinel.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", target.serviceName());
        port = Integer.parseInt(((List<?>) address).get(1).toString());
      }
      try (RawConnection primary = RawConnection.open(port)) {
        firstRun = runOf(primary);
      }
    }

    @Override
    public void write(String key, String id) {
      if (strays.get() < 20) {
        try (RawConnection old = RawConnection.open(port)) {
          if (!runOf(old).equals(firstRun)) {
            old.call("RPUSH", key, id);
            strays.incrementAndGet();
            return;
          }
        }
      }
      super.write(key, id);
    }

    private static String runOf(RawConnection node) {
      Stream<String> lines = node.call("INFO", "server").toString().lines();
      return lines.filter(line -> line.startsWith("run_id")).findFirst().orElseThrow();
    }
  }
}
