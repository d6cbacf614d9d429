package dev.holdfast.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.Address;
import dev.holdfast.CallEvent;
import dev.holdfast.EventListener;
import dev.holdfast.Holdfast;
import dev.holdfast.testkit.RedisExtension;
import dev.holdfast.testkit.RedisServer;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What a listener hears. */
@ExtendWith(RedisExtension.class)
class EventsTest {
  @Test
  void outageIsToldInOrder(RedisServer server) {
    Recorder events = new Recorder();
    try (Holdfast redis = Lane.SHARED.builder(server.uri()).eventListener(events).build()) {
      server.kill();
      events.await("lost", 1);
      CompletableFuture<Long> call = redis.primary().async().incr("n");
      events.await("retrying INCR 2", 1);
      server.restart();
      call.join();
    }
    assertThat(events.all("").stream().map(event -> event.split(" ", 2)[0]))
        .startsWith("connected", "lost", "connectFailed", "retrying")
        .endsWith("connected", "closed");
  }

  @BothLanes
  void eachCallFinishesOnceWithItsAttachmentWhateverOtherListenersThrow(
      Lane lane, RedisServer server) {
    Queue<CallEvent> finished = new ConcurrentLinkedQueue<>();
    EventListener broken =
        new EventListener() {
          @Override
          public void connected(Address node) {
            throw new AssertionError("broken listener");
          }

          @Override
          public Object callStarted(String command) {
            throw new AssertionError("broken listener");
          }

          @Override
          public void callFinished(CallEvent call) {
            throw new AssertionError("broken listener");
          }
        };
    EventListener sound =
        new EventListener() {
          @Override
          public Object callStarted(String command) {
            return "span of " + command;
          }

          @Override
          public void callFinished(CallEvent call) {
            finished.add(call);
          }
        };
    try (Holdfast redis =
        lane.open(lane.builder(server.uri()).eventListener(broken).eventListener(sound))) {
      finished.clear();
      redis.primary().set("k", "v");
      Throwable error = catchThrowable(() -> redis.primary().incr("k"));
      redis.primary().async().get("k").join();
      Throwable refusal = catchThrowable(() -> redis.replica().lpop("l"));

      assertThat(finished)
          .extracting(CallEvent::attachment)
          .containsExactly("span of SET", "span of INCR", "span of GET", "span of LPOP");
      assertThat(finished)
          .extracting(CallEvent::failure)
          .containsExactly(null, error, null, refusal);
    }
  }
}
