package dev.holdfast.benchmarks.speed;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * One timed run. CPU and bytes are the client's whole JVM, for each command. NaN is not measured.
 */
record Sample(double rate, double p50Micros, double p99Micros, double cpuMicros, double bytes) {

  static Sample parse(String line) {
    double[] n = Arrays.stream(line.split(" ")).mapToDouble(Double::parseDouble).toArray();
    return new Sample(n[0], n[1], n[2], n[3], n[4]);
  }

  static double median(List<Sample> samples, ToDoubleFunction<Sample> figure) {
    double[] sorted = samples.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }

  String toLine() {
    return rate + " " + p50Micros + " " + p99Micros + " " + cpuMicros + " " + bytes;
  }
}
