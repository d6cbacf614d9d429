/** The drill, against other clients too. */
@NullMarked
package dev.holdfast.benchmarks.faults;

import org.jspecify.annotations.NullMarked;
