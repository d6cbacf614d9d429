package dev.holdfast.internal.config;

import dev.holdfast.Address;
import dev.holdfast.SentinelMode;
import java.time.Duration;
import java.util.function.Predicate;

/**
 * How to follow the sentinels.
 *
 * @param queryTimeout zero is no limit
 */
public record SentinelSettings(
    String service,
    Endpoint endpoint,
    SentinelMode mode,
    Duration queryTimeout,
    Duration pollInterval,
    Duration maxHold,
    int minOtherSentinels,
    Predicate<Address> replicaFilter) {}
