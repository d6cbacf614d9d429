/** The protocol behind {@link dev.holdfast.Listener}: its keys, scripts, state and threads. */
@NullMarked
package dev.holdfast.internal.queue;

import org.jspecify.annotations.NullMarked;
