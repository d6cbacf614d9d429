package dev.holdfast.cli.drill;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Runs faults against Redis clients, and tells what became of their writes.
 *
 * <pre>{@code
 * Result result = Drill.run(Topology.SENTINEL, Fault.KILL, List.of(myClient)).get(0);
 * System.out.println(result.lost() + " of " + result.acknowledged() + " writes were lost");
 * }</pre>
 *
 * <p>Each fault gets servers of its own, on loopback ports, which end with it or with the JVM. Each
 * subject gets 8 threads that push 780 unique ids a second in all, and 2 that read. Thread-safe.
 */
public final class Drill {
  /** A client that has recovered can still go back to the old primary. */
  private static final Duration TAIL = Duration.ofMillis(800);

  /** Hears how a drill is going. */
  interface Observer {
    default void began(Fault fault) {}

    default void step(String step) {}

    default void ended(Trial trial) {}
  }

  private final Topology topology;
  private final List<? extends Subject> subjects;
  private final int messages;
  private final Observer observer;

  Drill(Topology topology, List<? extends Subject> subjects, int messages, Observer observer) {
    this.topology = topology;
    this.subjects = subjects;
    this.messages = messages;
    this.observer = observer;
  }

  /**
   * Runs the subjects side by side through one fault, each on keys of its own. It takes some 5 s,
   * and up to a minute with a client that does not recover.
   *
   * @return a result for each subject, in their order
   * @throws IllegalArgumentException if there is no subject, or the fault is {@link Fault#QUEUE} or
   *     not one of {@link Topology#faults()}
   * @throws IllegalStateException if the servers do not start or fail over, or a subject cannot
   *     write even before the fault
   */
  public static List<Result> run(Topology topology, Fault fault, List<? extends Subject> subjects) {
    if (subjects.isEmpty()) {
      throw new IllegalArgumentException("A drill needs at least one subject");
    }
    if (fault == Fault.QUEUE) {
      throw new IllegalArgumentException("The queue drill tests Listener, and takes no subjects");
    }
    checkFaults(topology, List.of(fault));
    return new Drill(topology, subjects, 0, new Observer() {}).run(List.of(fault)).get(0).results();
  }

  static void checkFaults(Topology topology, List<Fault> faults) {
    for (Fault fault : faults) {
      if (!topology.faults().contains(fault)) {
        throw new IllegalArgumentException(
            "The " + topology + " drill has no fault '" + fault + "'. It has " + topology.faults());
      }
    }
  }

  /** The servers of each fault start while the one before it runs. */
  List<Trial> run(List<Fault> faults) {
    List<Trial> trials = new ArrayList<>();
    CompletableFuture<Servers> next = startFor(faults.get(0));
    try {
      for (int i = 0; i < faults.size(); i++) {
        observer.began(faults.get(i));
        try (Servers servers = Waits.resultOf(next)) {
          if (i + 1 < faults.size()) {
            next = startFor(faults.get(i + 1));
          }
          trials.add(run(faults.get(i), servers));
        }
        observer.ended(trials.get(i));
      }
      return trials;
    } finally {
      next.thenAccept(Servers::close).exceptionally(neverStarted -> null).join();
    }
  }

  private Trial run(Fault fault, Servers servers) {
    try (Stage stage = new Stage(servers, observer::step)) {
      stage.watchSentinels();
      if (fault == Fault.QUEUE) {
        return QueueDrill.run(stage, messages);
      }
      stage.begin(subjects, Long.MAX_VALUE);
      new Scenarios(stage, Keys.tag(0)).run(fault);
      stage.awaitRecovery();
      Waits.pause(TAIL);
      return stage.finish(fault.toString());
    }
  }

  private CompletableFuture<Servers> startFor(Fault fault) {
    return Waits.inBackground("starter", () -> Servers.start(topology, fault.needsProxies()));
  }
}
