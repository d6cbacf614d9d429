/**
 * The options and results of single commands. Options are immutable and thread-safe: each method
 * returns a changed copy. A result belongs to the caller that got it.
 */
@NullMarked
package dev.holdfast.command;

import org.jspecify.annotations.NullMarked;
