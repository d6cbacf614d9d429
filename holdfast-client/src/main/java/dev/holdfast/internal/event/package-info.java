/** Hands events to listeners, of which the log is one. */
@NullMarked
package dev.holdfast.internal.event;

import org.jspecify.annotations.NullMarked;
