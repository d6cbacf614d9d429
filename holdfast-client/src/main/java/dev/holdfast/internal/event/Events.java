package dev.holdfast.internal.event;

import dev.holdfast.Address;
import dev.holdfast.CallEvent;
import dev.holdfast.EventListener;
import dev.holdfast.HoldfastException;
import dev.holdfast.Reply;
import dev.holdfast.internal.io.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Tells the log and the user's listeners, and shields the client from them. Thread-safe. */
public final class Events implements EventListener {
  private final Loop loop;
  private final List<EventListener> users;
  private final List<EventListener> all = new ArrayList<>();
  private final AtomicBoolean complained = new AtomicBoolean();

  public Events(Loop loop, List<EventListener> users) {
    this.loop = loop;
    this.users = List.copyOf(users);
    all.add(new EventLog(loop::now));
    all.addAll(users);
  }

  /** Tells every listener. */
  public void publish(Consumer<EventListener> event) {
    for (EventListener listener : all) {
      tell(listener, event);
    }
  }

  /** Reports the start of a call. Returns null, at no cost, when the user has no listener. */
  public @Nullable Trace trace(String command) {
    return users.isEmpty() ? null : new Trace(command);
  }

  @Override
  public void connected(Address node) {
    publish(listener -> listener.connected(node));
  }

  @Override
  public void connectFailed(Address node, HoldfastException cause) {
    publish(listener -> listener.connectFailed(node, cause));
  }

  @Override
  public void disconnected(Address node, @Nullable HoldfastException cause) {
    publish(listener -> listener.disconnected(node, cause));
  }

  @Override
  public void holdStarted(Address primary) {
    publish(listener -> listener.holdStarted(primary));
  }

  @Override
  public void holdEnded(Duration held) {
    publish(listener -> listener.holdEnded(held));
  }

  @Override
  public void primaryChanged(Address from, Address to) {
    publish(listener -> listener.primaryChanged(from, to));
  }

  @Override
  public void retrying(String command, int failures, Duration delay, HoldfastException cause) {
    publish(listener -> listener.retrying(command, failures, delay, cause));
  }

  @Override
  public void abandonedPop(String command, Reply reply) {
    publish(listener -> listener.abandonedPop(command, reply));
  }

  private void tell(EventListener listener, Consumer<EventListener> event) {
    try {
      event.accept(listener);
    } catch (Throwable e) {
      if (complained.compareAndSet(false, true)) {
        LoggerFactory.getLogger(EventLog.NAME)
            .warn("An EventListener threw. This is logged only once.", e);
      }
    }
  }

  /** One call, from its start to its end. */
  public final class Trace {
    private final String command;
    private final long started = loop.now();
    private final @Nullable Object[] attachments = new Object[users.size()];

    private Trace(String command) {
      this.command = command;
      for (int i = 0; i < attachments.length; i++) {
        int index = i;
        tell(users.get(i), listener -> attachments[index] = listener.callStarted(command));
      }
    }

    public void finish(@Nullable Throwable failure) {
      Duration duration = Duration.ofNanos(loop.now() - started);
      for (int i = 0; i < attachments.length; i++) {
        CallEvent event = new CallEvent(command, duration, failure, attachments[i]);
        tell(users.get(i), listener -> listener.callFinished(event));
      }
    }
  }
}
