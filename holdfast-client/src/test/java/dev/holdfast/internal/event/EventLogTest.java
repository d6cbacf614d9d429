package dev.holdfast.internal.event;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Address;
import dev.holdfast.ConnectionException;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.Level;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.SubstituteLogger;

class EventLogTest {
  private static final Address NODE = Address.of("a", 1);
  private final HoldfastException down =
      new ConnectionException("refused", Outcome.NOT_APPLIED, null);

  private final AtomicLong now = new AtomicLong();
  private final Queue<SubstituteLoggingEvent> logged = new ConcurrentLinkedQueue<>();
  private final EventLog log =
      new EventLog(
          now::get, new EventRecordingLogger(new SubstituteLogger("log", logged, false), logged));

  @Test
  void outageOfAWeekTakesAFewLines() {
    forAWeekEvery(
        ofSeconds(1),
        () -> {
          log.connectFailed(NODE, down);
          log.retrying("GET", 1, Duration.ZERO, down);
        });
    log.connected(NODE);

    assertThat(lines())
        .hasSize(9)
        .startsWith(
            "Trouble with a:1: refused.", "Still trouble with a:1, after 61 faults: refused.")
        .endsWith("Connected to a:1 again.");
  }

  @Test
  void connectionThatFlapsForAWeekTakesAFewLines() {
    forAWeekEvery(
        ofSeconds(30),
        () -> {
          log.disconnected(NODE, down);
          log.connected(NODE);
        });

    assertThat(lines()).hasSizeBetween(2, 20);
  }

  @Test
  void failoverThatIsTriedInVainForAWeekTakesAFewLines() {
    forAWeekEvery(
        ofMinutes(6),
        () -> {
          log.holdStarted(NODE);
          log.holdEnded(ofMillis(100));
        });

    assertThat(lines())
        .hasSizeBetween(2, 20)
        .startsWith(
            "A failover from a:1 has begun. Writes are held.",
            "Writes are no longer held, after 100 ms.");
  }

  private void forAWeekEvery(Duration step, Runnable events) {
    for (; now.get() < DAYS.toNanos(7); now.addAndGet(step.toNanos())) {
      events.run();
    }
  }

  private List<String> lines() {
    return logged.stream()
        .filter(line -> line.getLevel() != Level.DEBUG)
        .map(line -> MessageFormatter.basicArrayFormat(line.getMessage(), line.getArgumentArray()))
        .toList();
  }
}
