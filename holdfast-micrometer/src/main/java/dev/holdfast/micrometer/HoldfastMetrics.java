package dev.holdfast.micrometer;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Address;
import dev.holdfast.CallEvent;
import dev.holdfast.EventListener;
import dev.holdfast.HoldfastException;
import dev.holdfast.Reply;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Records what a client and its listeners do, in meters whose names begin with {@code holdfast.}.
 *
 * <pre>{@code
 * Holdfast redis = Holdfast.builder(uri).eventListener(HoldfastMetrics.of(registry)).build();
 * }</pre>
 *
 * <p>Every tag has a bounded set of values. A command that Redis does not have is {@code OTHER},
 * and so is every list after the first 100.
 *
 * <p>Thread-safe. Clients may share one. Two in one registry need different tags, or only the first
 * one's gauges are read.
 */
public final class HoldfastMetrics implements EventListener {
  private static final int MAX_LISTS = 100;

  private final MeterRegistry registry;
  private final Tags tags;
  private final Labels labels;
  private final LongAdder activeCalls = new LongAdder();
  private final LongAdder activeHolds = new LongAdder();
  private final Timer holds;
  private final Counter failovers;
  private final Counter opened;

  // A registry's own look-up sorts tags and allocates, which is too much for every call.
  private final Map<String, Timer> successes = new ConcurrentHashMap<>();
  private final Map<String, Timer> handled = new ConcurrentHashMap<>();

  /** Guarded by itself. */
  private final Set<String> lists = new HashSet<>();

  private HoldfastMetrics(MeterRegistry registry, Tags tags, Labels labels) {
    this.registry = requireNonNull(registry, "The registry is null.");
    this.tags = tags;
    this.labels = labels;
    gauge("holdfast.calls.active", "Calls that have begun and not ended", activeCalls);
    gauge("holdfast.holds.active", "Failovers for which writes are held now", activeHolds);
    holds = timer("holdfast.holds", "How long writes were held for a failover");
    failovers = counter("holdfast.failovers", "Changes of primary");
    opened = counter("holdfast.connections.opened", "Connections that became ready");
  }

  /** Returns one with no tags of its own. */
  public static HoldfastMetrics of(MeterRegistry registry) {
    return of(registry, Tags.empty());
  }

  /** Returns one that adds {@code tags} to each meter, for example to tell two clients apart. */
  public static HoldfastMetrics of(MeterRegistry registry, Iterable<Tag> tags) {
    return of(registry, tags, List.of());
  }

  /** Also gives {@code moreCommands}, such as a module's {@code JSON.GET}, tags of their own. */
  public static HoldfastMetrics of(
      MeterRegistry registry, Iterable<Tag> tags, Collection<String> moreCommands) {
    return new HoldfastMetrics(registry, Tags.of(tags), new Labels(moreCommands));
  }

  @Override
  public @Nullable Object callStarted(String command) {
    activeCalls.increment();
    return null;
  }

  @Override
  public void callFinished(CallEvent call) {
    activeCalls.decrement();
    String command = labels.command(call.command());
    Throwable failure = call.failure();
    if (failure == null) {
      Timer known = successes.get(command);
      (known != null ? known : successes.computeIfAbsent(command, name -> calls(name, "success")))
          .record(call.duration());
      return;
    }
    calls(command, "failure").record(call.duration());
    String[] why = {
      "command", command, "outcome", Labels.outcome(failure), "cause", Labels.cause(failure)
    };
    counter("holdfast.calls.failures", "Calls that failed", why).increment();
  }

  @Override
  public void retrying(String command, int failures, Duration delay, HoldfastException cause) {
    String[] why = {"command", labels.command(command), "cause", Labels.cause(cause)};
    counter("holdfast.calls.retries", "Attempts that failed and were made again", why).increment();
  }

  @Override
  public void abandonedPop(String command, Reply reply) {
    String what = "Blocking pops that took something after their caller had gone";
    counter("holdfast.pops.abandoned", what, "command", labels.command(command)).increment();
  }

  @Override
  public void holdStarted(Address primary) {
    activeHolds.increment();
  }

  @Override
  public void holdEnded(Duration held) {
    activeHolds.decrement();
    holds.record(held);
  }

  @Override
  public void primaryChanged(Address from, Address to) {
    failovers.increment();
  }

  @Override
  public void connected(Address node) {
    opened.increment();
  }

  @Override
  public void connectFailed(Address node, HoldfastException cause) {
    String what = "Attempts to connect that failed";
    counter("holdfast.connections.failed", what, "cause", Labels.cause(cause)).increment();
  }

  @Override
  public void disconnected(Address node, @Nullable HoldfastException cause) {
    if (cause != null) {
      String what = "Connections that ended while they were wanted";
      counter("holdfast.connections.lost", what, "cause", Labels.cause(cause)).increment();
    }
  }

  @Override
  public void messageHandled(String list, Duration took) {
    Timer known = handled.get(list);
    (known != null ? known : handled.computeIfAbsent(list(list), name -> messages(name, "success")))
        .record(took);
  }

  @Override
  public void messageFailed(String list, int attempt, Duration took, Throwable cause) {
    messages(list(list), "failure").record(took);
  }

  @Override
  public void messageDeadLettered(String list) {
    String what = "Messages that went to the dead-letter list";
    counter("holdfast.messages.dead", what, "list", list(list)).increment();
  }

  @Override
  public void messagesTakenOver(String list, int count) {
    String what = "Messages taken over from a listener whose lease ran out";
    counter("holdfast.messages.recovered", what, "list", list(list)).increment(count);
  }

  @Override
  public void leaseLost(String list) {
    String what = "Leases that ran out, so that messages may come twice";
    counter("holdfast.leases.lost", what, "list", list(list)).increment();
  }

  private String list(String name) {
    synchronized (lists) {
      if (lists.size() < MAX_LISTS) {
        lists.add(name);
      }
      return lists.contains(name) ? name : Labels.OTHER;
    }
  }

  private Timer calls(String command, String result) {
    String what = "How long calls took, with all their waits and attempts";
    return timer("holdfast.calls", what, "command", command, "result", result);
  }

  private Timer messages(String list, String result) {
    return timer("holdfast.messages", "How long handlers took", "list", list, "result", result);
  }

  private Timer timer(String name, String description, String... more) {
    return Timer.builder(name).description(description).tags(tags.and(more)).register(registry);
  }

  private Counter counter(String name, String description, String... more) {
    return Counter.builder(name).description(description).tags(tags.and(more)).register(registry);
  }

  private void gauge(String name, String description, LongAdder value) {
    Gauge.builder(name, value::sum).description(description).tags(tags).register(registry);
  }
}
