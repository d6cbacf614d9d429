package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.RetryPolicy;
import dev.holdfast.internal.access.Hidden;
import dev.holdfast.internal.config.Settings;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a view's calls are made. It never changes once a {@code with...} method has returned it. */
public final class CallOptions {
  static final long NO_DEADLINE = Long.MAX_VALUE;

  private boolean replica;
  private boolean unordered;
  private @Nullable Duration timeout;
  private RetryPolicy retry;
  private Delivery delivery;
  private Durability durability;
  private @Nullable Lease lease;
  private @Nullable Pin pin;
  private long timeoutNanos;

  private CallOptions(RetryPolicy retry, Delivery delivery, Durability durability) {
    this.retry = retry;
    this.delivery = delivery;
    this.durability = durability;
  }

  public static CallOptions of(Settings settings, boolean replica) {
    return new CallOptions(settings.retry(), settings.delivery(), settings.durability())
        .with(
            copy -> {
              copy.replica = replica;
              copy.timeout = settings.timeout();
            });
  }

  /** Zero is no deadline. */
  public CallOptions withTimeout(Duration timeout) {
    if (timeout.isNegative()) {
      throw new IllegalArgumentException(
          "The timeout is " + timeout + ", but must not be negative. Duration.ZERO means none.");
    }
    return with(copy -> copy.timeout = timeout);
  }

  public CallOptions withRetry(RetryPolicy retry) {
    return with(copy -> copy.retry = Objects.requireNonNull(retry, "retry"));
  }

  public CallOptions withDelivery(Delivery delivery) {
    return with(copy -> copy.delivery = Objects.requireNonNull(delivery, "delivery"));
  }

  public CallOptions withDurability(Durability durability) {
    return with(copy -> copy.durability = Objects.requireNonNull(durability, "durability"));
  }

  public CallOptions withLease(@Nullable Lease lease) {
    return with(copy -> copy.lease = lease);
  }

  /** Returns options for calls that keep order with no others, and so wait behind none. */
  public CallOptions unordered() {
    return with(copy -> copy.unordered = true);
  }

  CallOptions withPin(@Nullable Pin pin) {
    return with(copy -> copy.pin = pin);
  }

  /** Returns the options of a call that the client makes for its own ends: one plain attempt. */
  CallOptions forErrand() {
    return unordered()
        .withRetry(RetryPolicy.none())
        .withDelivery(Delivery.AT_MOST_ONCE)
        .withLease(null)
        .withPin(null);
  }

  public boolean replica() {
    return replica;
  }

  public RetryPolicy retry() {
    return retry;
  }

  public Delivery delivery() {
    return delivery;
  }

  public Durability durability() {
    return durability;
  }

  boolean isUnordered() {
    return unordered;
  }

  @Nullable Lease lease() {
    return lease;
  }

  @Nullable Pin pin() {
    return pin;
  }

  public long timeoutMillis() {
    return NANOSECONDS.toMillis(timeoutNanos);
  }

  long deadline(long now, long blockMillis) {
    return plus(plus(now, timeoutNanos), MILLISECONDS.toNanos(blockMillis));
  }

  /** Adds two times that are not negative, and stops at {@link #NO_DEADLINE}. */
  static long plus(long a, long b) {
    return a + b < 0 ? NO_DEADLINE : a + b;
  }

  private CallOptions with(Consumer<CallOptions> change) {
    CallOptions copy = new CallOptions(retry, delivery, durability);
    copy.replica = replica;
    copy.unordered = unordered;
    copy.timeout = timeout;
    copy.lease = lease;
    copy.pin = pin;
    change.accept(copy);
    copy.timeoutNanos = timeoutNanos(copy.timeout, copy.retry);
    return copy;
  }

  /** A user who chose a counted policy and no timeout wants the policy to run to its end. */
  private static long timeoutNanos(@Nullable Duration timeout, RetryPolicy retry) {
    if (timeout == null) {
      return plus(
          Settings.DEFAULT_TIMEOUT.toNanos(),
          NANOSECONDS.convert(Hidden.LONGEST_TOTAL_BACKOFF.of(retry)));
    }
    return timeout.isZero() ? NO_DEADLINE : NANOSECONDS.convert(timeout);
  }
}
