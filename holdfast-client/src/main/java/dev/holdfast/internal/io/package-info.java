/** The seams to time and the network. Everything above them can run in a simulation. */
@NullMarked
package dev.holdfast.internal.io;

import org.jspecify.annotations.NullMarked;
