package dev.holdfast.cli.drill;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.holdfast.testkit.FaultProxy;
import io.netty.util.internal.PlatformDependent;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;

/** What this JVM holds at one moment, less what the test kit's proxies hold. */
record Usage(long heapBytes, long directBytes, long threads, long descriptors) {
  /** Fewer samples than this cannot tell a trend from noise. */
  static final int MIN_SAMPLES = 8;

  private record Gauge(
      String name, ToLongFunction<Usage> value, long slack, Function<Long, String> format) {}

  // Pools open connections on demand, and Netty takes direct memory in chunks, so each has a slack.
  private static final List<Gauge> GAUGES =
      List.of(
          new Gauge("heap after GC", Usage::heapBytes, 2_000_000, Formats::megabytes),
          new Gauge("direct memory", Usage::directBytes, 4_200_000, Formats::megabytes),
          new Gauge("threads", Usage::threads, 8, Formats::count),
          new Gauge("file descriptors", Usage::descriptors, 12, Formats::count));

  static Usage measure(List<FaultProxy> proxies) {
    // The serial collector leaves dead objects in place in three full collections out of four.
    long heap = LongStream.generate(Usage::heapAfterCollection).limit(4).min().orElseThrow();
    long direct =
        ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .mapToLong(BufferPoolMXBean::getMemoryUsed)
            .sum();
    // Netty has a count of its own, for what it takes from outside the JDK's pool.
    direct += Math.max(0, PlatformDependent.usedDirectMemory());
    long threads =
        Thread.getAllStackTraces().keySet().stream()
            .map(Thread::getName)
            .filter(name -> !name.startsWith("holdfast-testkit-"))
            .filter(name -> !name.startsWith("process reaper"))
            .count();
    long descriptors =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            ? unix.getOpenFileDescriptorCount()
            : 0;
    long proxied = proxies.stream().mapToLong(FaultProxy::openConnections).sum();
    return new Usage(heap, direct, threads, descriptors - 2 * proxied);
  }

  /**
   * Compares the medians of the second and the last quarter. The first is the warm-up. With too few
   * samples there is no check at all.
   */
  static List<Check> judge(List<Usage> samples) {
    if (samples.size() < MIN_SAMPLES) {
      return List.of();
    }
    int quarter = samples.size() / 4;
    List<Check> checks = new ArrayList<>();
    for (Gauge gauge : GAUGES) {
      long early = median(samples.subList(quarter, 2 * quarter), gauge);
      long late = median(samples.subList(samples.size() - quarter, samples.size()), gauge);
      checks.add(
          new Check(
              "no growth in " + gauge.name(),
              late - early <= gauge.slack(),
              gauge.format().apply(early) + ", then " + gauge.format().apply(late)));
    }
    return checks;
  }

  /** Not the heap's use now, which has all that the load has allocated since. */
  private static long heapAfterCollection() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .map(MemoryPoolMXBean::getCollectionUsage)
        .filter(Objects::nonNull)
        .mapToLong(MemoryUsage::getUsed)
        .sum();
  }

  private static long median(List<Usage> samples, Gauge gauge) {
    return samples.stream().mapToLong(gauge.value()).sorted().toArray()[samples.size() / 2];
  }
}
