/** Rates, latencies, CPU and allocation, with each client in a JVM of its own. */
@NullMarked
package dev.holdfast.benchmarks.speed;

import org.jspecify.annotations.NullMarked;
