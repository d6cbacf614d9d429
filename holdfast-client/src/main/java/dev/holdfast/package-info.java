/**
 * A client for Redis and Valkey that stays correct when things break. Start at {@code Holdfast}.
 */
@NullMarked
package dev.holdfast;

import org.jspecify.annotations.NullMarked;
