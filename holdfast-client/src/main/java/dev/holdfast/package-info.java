/**
 * A client for Redis and Valkey that stays correct when things break. Start at {@code Holdfast}.
 *
 * <p>Enums and exceptions, here and in {@code dev.holdfast.command}, are immutable and thread-safe,
 * apart from the stack trace and the suppressed exceptions that any {@code Throwable} lets you
 * change.
 *
 * <p>{@link dev.holdfast.Outcome} and {@link dev.holdfast.Reply} never gain a case. A later version
 * may add constants to any other enum, and subclasses to {@link dev.holdfast.HoldfastException}, so
 * code that tells those apart needs a default.
 */
@NullMarked
package dev.holdfast;

import org.jspecify.annotations.NullMarked;
