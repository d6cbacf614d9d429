package dev.holdfast.cli.drill;

import dev.holdfast.cli.drill.Trial.Mark;
import dev.holdfast.testkit.SentinelEvent;
import dev.holdfast.testkit.SentinelEvents;
import dev.holdfast.testkit.SentinelGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Servers under load: what a scenario acts on, and the record of what it did. For one thread. */
final class Stage implements AutoCloseable {
  private static final Duration LEAD_IN = Duration.ofMillis(600);
  private static final int WARM_UP_WRITES = 100;

  /** Chatter, such as a hold in every round of a soak, is cut off here. */
  private static final int MAX_MARKS = 64;

  private final Servers servers;
  private final Consumer<String> progress;
  private final List<Load> loads = new ArrayList<>();
  private final List<Mark> marks = new CopyOnWriteArrayList<>();
  private final List<Crash> crashes = new ArrayList<>();
  private final List<Check> checks = new ArrayList<>();
  private final Set<Load> stuck = new HashSet<>();
  private @Nullable SentinelEvents events;
  private OptionalLong hit = OptionalLong.empty();
  private long start;

  /** The caller still owns the servers. {@code progress} hears of each step of the scenario. */
  Stage(Servers servers, Consumer<String> progress) {
    this.servers = servers;
    this.progress = progress;
  }

  Servers servers() {
    return servers;
  }

  List<Load> loads() {
    return loads;
  }

  /** Puts the sentinels' part in a failover on the timeline. */
  void watchSentinels() {
    if (servers.group() instanceof SentinelGroup group) {
      events = group.watchEvents();
    }
  }

  /** Connects the subjects, and returns when each has been writing for a moment. */
  void begin(List<? extends Subject> subjects, long writes) {
    for (int i = 0; i < Keys.COUNT; i++) {
      String key = Keys.constant(i);
      servers.primaryOf(key).call("SET", key, key);
    }
    for (Subject subject : subjects) {
      Target target = new Target(servers, note -> record(subject.name() + ": " + note));
      loads.add(new Load(subject.name(), new Keys(loads.size()), subject.connect(target), writes));
    }
    loads.forEach(Load::start);
    for (Load load : loads) {
      if (!Waits.within(
          Load.PATIENCE, () -> load.acknowledged() >= Math.min(writes, WARM_UP_WRITES))) {
        throw new IllegalStateException(
            load.name()
                + " cannot write even before the fault: "
                + load.firstFailure().orElse("its calls do not return"));
      }
    }
    start = System.nanoTime();
    Waits.pause(LEAD_IN);
  }

  /** Records a step of the scenario. The first is the moment of the fault. */
  void mark(String step) {
    long now = record(step);
    if (hit.isEmpty()) {
      hit = OptionalLong.of(now);
    }
    progress.accept(step);
  }

  void add(Crash crash) {
    crashes.add(crash);
  }

  void add(Check check) {
    checks.add(check);
  }

  /** Runs the action while no subject has a write in flight. */
  void atRest(Runnable action) {
    Runnable nested = action;
    for (Load load : loads) {
      Runnable inner = nested;
      nested = () -> load.atRest(inner);
    }
    nested.run();
  }

  /** Waits until every writer gets answers again, and the ids arrive on the true primaries. */
  void awaitRecovery() {
    Map<Load, Long> waiting = new HashMap<>();
    loads.forEach(load -> waiting.put(load, load.issued()));
    Waits.within(
        Load.PATIENCE,
        () -> {
          waiting.entrySet().removeIf(entry -> hasReached(entry.getKey(), entry.getValue()));
          return waiting.isEmpty();
        });
    stuck.addAll(waiting.keySet());
  }

  /** Stops the load, and audits it against the lists on the final primaries. */
  Trial finish(String name) {
    return finish(name, this::readLists);
  }

  /** Stops the load, and audits it against this truth. */
  Trial finish(String name, Function<Load, Census> truthOf) {
    long end = System.nanoTime();
    loads.forEach(Load::finish);
    // After a manual failover, or a freeze, there is no kill to measure from.
    boolean killed = !crashes.isEmpty();
    Flow.Span span =
        new Flow.Span(
            start,
            hit.orElse(start),
            timeOf("+try-failover"),
            killed ? timeOf("+promoted-slave") : OptionalLong.empty(),
            end);
    List<Result> results =
        loads.stream().map(load -> audit(load, truthOf.apply(load), span)).toList();
    return new Trial(name, span, timeline(span, results), results, List.copyOf(checks));
  }

  @Override
  public void close() {
    loads.forEach(Load::close);
  }

  private long record(String text) {
    long now = System.nanoTime();
    if (marks.size() < MAX_MARKS) {
      marks.add(new Mark(now, text));
    }
    return now;
  }

  private boolean hasReached(Load load, long id) {
    return load.everyWriterReached(id)
        && IntStream.range(0, Keys.COUNT)
            .mapToObj(load.keys()::listOf)
            .map(key -> servers.primaryOf(key).call("LINDEX", key, -1))
            .allMatch(last -> last != null && Long.parseLong(last.toString()) >= id);
  }

  private Census readLists(Load load) {
    Census census = new Census(load.issued());
    for (int i = 0; i < Keys.COUNT; i++) {
      servers.readList(load.keys().listOf(i), census::add);
    }
    return census;
  }

  private Result audit(Load load, Census truth, Flow.Span span) {
    Audit audit = new Audit(truth, crashes);
    Flow flow = new Flow(truth, span);
    Consumer<Write> both = audit::add;
    load.journal().forEach(both.andThen(flow::add));
    return new Result(
        load.name(), audit, flow, load.reads(), !stuck.contains(load), load.firstFailure());
  }

  private OptionalLong timeOf(String event) {
    return events == null
        ? OptionalLong.empty()
        : events.first(event).stream().mapToLong(SentinelEvent::nanoTime).findFirst();
  }

  private List<Mark> timeline(Flow.Span span, List<Result> results) {
    List<Mark> all = new ArrayList<>(marks);
    for (String event : List.of("+try-failover", "+promoted-slave")) {
      timeOf(event).ifPresent(time -> all.add(new Mark(time, "sentinels: " + event)));
    }
    for (Result result : results) {
      // A shorter gap is no more than the noise of a busy machine.
      if (result.longestPause().toMillis() >= 250) {
        String text = result.subject() + ": writes flow again";
        result.flow().flowedAgain().ifPresent(time -> all.add(new Mark(time, text)));
      }
    }
    return all.stream()
        .filter(mark -> mark.time() >= span.hit())
        .sorted(Comparator.comparingLong(Mark::time))
        .toList();
  }
}
