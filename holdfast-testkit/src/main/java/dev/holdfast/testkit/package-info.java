/**
 * Starts real {@code redis-server} processes on loopback ports, and breaks them.
 *
 * <p>Begin at {@link dev.holdfast.testkit.RedisServer}, {@link dev.holdfast.testkit.SentinelGroup}
 * or {@link dev.holdfast.testkit.RedisCluster}. Every method that waits gives up after 60 seconds
 * with an {@link java.lang.IllegalStateException} that says what it was waiting for.
 */
@NullMarked
package dev.holdfast.testkit;

import org.jspecify.annotations.NullMarked;
