package dev.holdfast.internal.queue;

import dev.holdfast.Backoff;
import java.time.Duration;

/** A listener's settings, already checked. {@code Listener.Builder} says what each one means. */
public record QueueSettings(
    Duration readTime,
    String processingSuffix,
    Duration lease,
    int concurrency,
    int prefetch,
    int maxAttempts,
    Backoff backoff) {}
