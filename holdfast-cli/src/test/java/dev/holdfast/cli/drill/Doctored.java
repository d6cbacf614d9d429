package dev.holdfast.cli.drill;

import dev.holdfast.cli.drill.Write.Answer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Makes up a run, with times in milliseconds: the fault hits at 1,000, and it ends at 5,000. */
final class Doctored {
  private final Census truth = new Census(10_000);
  private final List<Write> writes = new ArrayList<>();
  private final List<Crash> crashes = new ArrayList<>();
  private OptionalLong promoted = OptionalLong.empty();
  private Load.Reads reads = new Load.Reads(10, 0, 0);
  private boolean recovered = true;

  /** Adds a write, of which the servers kept this many copies. Writers take turns. */
  Doctored write(long start, long end, Answer answer, int copies) {
    int id = writes.size();
    writes.add(new Write(id, id % Load.WRITERS, nanos(start), nanos(end), answer));
    for (int i = 0; i < copies; i++) {
      truth.add(Integer.toString(id));
    }
    return this;
  }

  Doctored write(Answer answer, int copies) {
    return write(4_000, 4_001, answer, copies);
  }

  Doctored everyWriterSucceedsAt(long time) {
    for (int i = 0; i < Load.WRITERS; i++) {
      write(time - 1, time, Answer.ACKNOWLEDGED, 1);
    }
    return this;
  }

  /** The replicas were caught up at 900, and the primary was away from 1,000 to 3,000. */
  Doctored crash() {
    crashes.add(new Crash(nanos(900), nanos(1_000), nanos(3_000)));
    return this;
  }

  Doctored promotedAt(long time) {
    promoted = OptionalLong.of(nanos(time));
    return this;
  }

  Doctored stored(String element) {
    truth.add(element);
    return this;
  }

  Doctored reads(long failed, long wrong) {
    reads = new Load.Reads(10, failed, wrong);
    return this;
  }

  Doctored stuck() {
    recovered = false;
    return this;
  }

  Result result() {
    Audit audit = new Audit(truth, crashes);
    Flow flow = new Flow(truth, span());
    writes.forEach(audit::add);
    writes.forEach(flow::add);
    return new Result("doctored", audit, flow, reads, recovered, Optional.empty());
  }

  Trial trial(Fault fault) {
    return new Trial(fault.toString(), span(), List.of(), List.of(result()), List.of());
  }

  private Flow.Span span() {
    return new Flow.Span(0, nanos(1_000), OptionalLong.of(nanos(2_000)), promoted, nanos(5_000));
  }

  private static long nanos(long millis) {
    return TimeUnit.MILLISECONDS.toNanos(millis);
  }
}
