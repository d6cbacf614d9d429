/** The real clock and the real network. */
@NullMarked
package dev.holdfast.internal.netty;

import org.jspecify.annotations.NullMarked;
