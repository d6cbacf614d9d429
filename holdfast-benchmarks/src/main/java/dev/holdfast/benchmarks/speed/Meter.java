package dev.holdfast.benchmarks.speed;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/**
 * Measures this JVM from its creation on. The threads that it counts must still be alive at the
 * end.
 */
final class Meter {
  /** Odd, so that both commands are timed. Timing every one would slow the fastest rows. */
  static final int TIMED_ONE_IN = 15;

  private final Recorder latencies = new Recorder(3);
  private final long cpu = cpuNanos();
  private final long bytes = allocatedBytes();
  private final long start = System.nanoTime();

  void recordSince(long startNanos) {
    latencies.recordValue(System.nanoTime() - startNanos);
  }

  Sample stop(long commands) {
    long nanos = System.nanoTime() - start;
    double cpuMicros = (cpuNanos() - cpu) / 1e3 / (double) commands;
    double perCommand = (allocatedBytes() - bytes) / (double) commands;
    Histogram all = latencies.getIntervalHistogram();
    boolean timed = all.getTotalCount() > 0;
    return new Sample(
        commands * 1e9 / (double) nanos,
        timed ? all.getValueAtPercentile(50) / 1e3 : Double.NaN,
        timed ? all.getValueAtPercentile(99) / 1e3 : Double.NaN,
        cpuMicros,
        perCommand);
  }

  private static long cpuNanos() {
    return ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
        .getProcessCpuTime();
  }

  private static long allocatedBytes() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    return Arrays.stream(threads.getThreadAllocatedBytes(threads.getAllThreadIds()))
        .filter(n -> n > 0)
        .sum();
  }
}
