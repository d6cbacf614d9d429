package dev.holdfast.internal.pubsub;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

class WarningsTest {
  private final AtomicLong now = new AtomicLong();
  private final Queue<SubstituteLoggingEvent> logged = new ArrayDeque<>();
  private final Warnings warnings =
      new Warnings(
          now::get, new EventRecordingLogger(new SubstituteLogger("log", logged, false), logged));

  @Test
  void fullBufferDoesNotHideAnOutage() {
    for (int i = 1; i <= 3; i++) {
      warnings.dropped(i);
      warnings.down(new IOException("refused"));
    }
    warnings.up();

    assertThat(logged)
        .extracting(SubstituteLoggingEvent::getMessage)
        .satisfiesExactly(
            line -> assertThat(line).contains("is full"),
            line -> assertThat(line).contains("is down"),
            line -> assertThat(line).contains("is back"));
  }

  @Test
  void dropsThatGoOnAreToldLessOftenAndThoseAfterACalmAtOnce() {
    for (int second = 0; second < 600; second++) {
      now.set(SECONDS.toNanos(second));
      warnings.dropped(second);
    }
    assertThat(logged).hasSize(3);

    now.addAndGet(SECONDS.toNanos(61));
    warnings.dropped(600);
    assertThat(logged).hasSize(4);
  }
}
