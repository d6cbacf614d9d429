package dev.holdfast.internal.config;

import dev.holdfast.Address;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.EventListener;
import dev.holdfast.RetryPolicy;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a client is told, checked by {@link SettingsDraft}. No time is above {@link
 * Checks#LONGEST}.
 *
 * @param sentinel present just when the layout is {@link Layout#SENTINEL}
 * @param timeout null if the user set none, so that {@link #DEFAULT_TIMEOUT} holds; zero is no
 *     deadline
 * @param attemptTimeout zero is off
 */
public record Settings(
    Layout layout,
    List<Address> seeds,
    Endpoint data,
    @Nullable SentinelSettings sentinel,
    @Nullable Duration timeout,
    Duration attemptTimeout,
    RetryPolicy retry,
    Delivery delivery,
    Durability durability,
    int maxPendingCalls,
    long maxPendingBytes,
    int maxDedicatedConnections,
    String ledgerPrefix,
    Duration ledgerTtl,
    Duration clusterRefresh,
    boolean directLane,
    List<EventListener> listeners) {
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(15);
}
