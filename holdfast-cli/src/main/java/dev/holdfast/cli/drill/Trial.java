package dev.holdfast.cli.drill;

import java.time.Duration;
import java.util.List;

/**
 * One fault, and what it did to every subject.
 *
 * @param timeline what happened, in order
 * @param checks what was asked of the scenario as a whole
 */
record Trial(
    String name, Flow.Span span, List<Mark> timeline, List<Result> results, List<Check> checks) {

  /** Something that happened at this {@link System#nanoTime()}. */
  record Mark(long time, String text) {}

  boolean is(Fault fault) {
    return name.equals(fault.toString());
  }

  Duration sinceHit(long time) {
    return Duration.ofNanos(time - span.hit());
  }
}
