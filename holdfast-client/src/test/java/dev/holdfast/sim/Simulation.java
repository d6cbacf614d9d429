package dev.holdfast.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * Runs schedules, and exits with 1 if one breaks a rule. It reads these system properties:
 *
 * <ul>
 *   <li>{@code holdfast.sim.runs}: how many schedules; 2,000 by default
 *   <li>{@code holdfast.sim.from}: the first seed, which the others follow; 1 by default
 *   <li>{@code holdfast.sim.seed}: runs only this seed, and prints its whole trace
 * </ul>
 */
public final class Simulation {
  private static final int USUAL_RUNS = 2000;
  private static final int MAX_FAILURES = 20;
  private static final int TRACE_TAIL = 150;

  /** Every situation must come about at least once in this many schedules. */
  private static final int RAREST = 1000;

  /** One schedule in this many is run again, to see that it is the same. */
  private static final int REPLAYED = 1000;

  private static final int PROGRESS = 10_000;

  private final LuaScripts lua = new LuaScripts();
  private final Map<Situation, Long> counts = new EnumMap<>(Situation.class);
  private int failures;

  private Simulation() {}

  public static void main(String[] arguments) {
    System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "off");
    Simulation simulation = new Simulation();
    Long seed = Long.getLong("holdfast.sim.seed");
    if (seed == null) {
      simulation.runMany(
          Long.getLong("holdfast.sim.from", 1),
          Integer.getInteger("holdfast.sim.runs", USUAL_RUNS));
    } else {
      List<String> trace = new ArrayList<>();
      Violation violation = simulation.run(new World(seed, trace));
      trace.forEach(System.out::println);
      simulation.report(seed, violation);
      System.out.println("1 schedule, " + simulation.failures + " failures");
    }
    System.exit(simulation.failures == 0 ? 0 : 1);
  }

  private void runMany(long from, int runs) {
    long started = System.nanoTime();
    int done = 0;
    for (; done < runs && failures < MAX_FAILURES; done++) {
      long seed = from + done;
      World world = new World(seed, null);
      Violation violation = run(world);
      world.counts.forEach((situation, count) -> counts.merge(situation, count, Long::sum));
      report(seed, violation);
      if (violation != null && failures == 1) {
        List<String> trace = trace(seed);
        trace.stream().skip(Math.max(0, trace.size() - TRACE_TAIL)).forEach(System.out::println);
      } else if (done % REPLAYED == 0 && !trace(seed).equals(trace(seed))) {
        report(seed, new Violation(Rule.NO_CRASH, "two runs of it differ"));
      }
      if (done > 0 && done % PROGRESS == 0) {
        System.out.printf("%,d so far%n", done);
      }
    }
    for (Situation situation : Situation.values()) {
      long count = counts.getOrDefault(situation, 0L);
      boolean tooRare = done >= USUAL_RUNS && count < done / RAREST;
      failures += tooRare ? 1 : 0;
      System.out.printf("%,12d %s%s%n", count, situation, tooRare ? " is TOO RARE" : "");
    }
    double seconds = (System.nanoTime() - started) / 1e9;
    System.out.printf("%,d schedules in %.1f s, %d failures%n", done, seconds, failures);
  }

  private Violation run(World world) {
    try {
      new Schedule(world, lua).run();
      return null;
    } catch (Violation violation) {
      return violation;
    } catch (RuntimeException e) {
      return new Violation(Rule.NO_CRASH, e + " at " + Arrays.toString(e.getStackTrace()));
    }
  }

  private List<String> trace(long seed) {
    List<String> trace = new ArrayList<>();
    run(new World(seed, trace));
    return trace;
  }

  private void report(long seed, Violation violation) {
    if (violation != null) {
      failures++;
      System.out.println("FAILED -Dholdfast.sim.seed=" + seed + " " + violation.getMessage());
    }
  }
}
