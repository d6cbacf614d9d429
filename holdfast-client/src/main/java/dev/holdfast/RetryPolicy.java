package dev.holdfast;

import static dev.holdfast.internal.check.Checks.present;

import dev.holdfast.internal.access.Hidden;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Which failures are tried again, how often and how soon. No policy can make a write whose outcome
 * is unknown be sent again: only {@link Delivery} can.
 *
 * <p>Unless it is told otherwise, a policy retries {@link ConnectionException}, {@link
 * NoPrimaryException}, an attempt's {@link CallTimeoutException}, and the server errors that mean
 * "not now": {@code LOADING}, {@code READONLY}, {@code MASTERDOWN}, {@code BUSY}, {@code
 * NOREPLICAS}, {@code TRYAGAIN}, {@code CLUSTERDOWN} and {@code UNBLOCKED}.
 *
 * <p>Immutable and thread-safe. The methods that change something return a copy.
 */
public final class RetryPolicy {
  private static final int NO_LIMIT = -1;
  private static final RetryPolicy DEFAULTS =
      new RetryPolicy(
          Backoff.equalJitter(Duration.ofMillis(8), Duration.ofMillis(512)),
          NO_LIMIT,
          Set.of(ConnectionException.class, NoPrimaryException.class, CallTimeoutException.class),
          Set.of(
              "LOADING",
              "READONLY",
              "MASTERDOWN",
              "BUSY",
              "NOREPLICAS",
              "TRYAGAIN",
              "CLUSTERDOWN",
              "UNBLOCKED"),
          error -> true,
          (error, failureCount) -> {});
  private static final RetryPolicy NONE = of(Backoff.none(), 0);

  static {
    Hidden.FAILURE_HANDLER.define(policy -> policy.failureHandler);
    Hidden.LONGEST_TOTAL_BACKOFF.define(RetryPolicy::longestTotalBackoff);
  }

  private final Backoff backoff;
  private final int retries;
  private final Set<Class<? extends HoldfastException>> errors;
  private final Set<String> codes;
  private final Predicate<? super HoldfastException> predicate;
  private final FailureHandler failureHandler;

  /**
   * Hears of each failed attempt whose error the policy retries, the last one included. For a
   * client's calls it runs on the I/O thread, so it must be quick and never block.
   */
  @FunctionalInterface
  public interface FailureHandler {
    /** An attempt has failed. {@code failureCount} is 1 for the first failure of a call. */
    void handle(HoldfastException error, int failureCount);
  }

  private RetryPolicy(
      Backoff backoff,
      int retries,
      Set<Class<? extends HoldfastException>> errors,
      Set<String> codes,
      Predicate<? super HoldfastException> predicate,
      FailureHandler failureHandler) {
    this.backoff = present("The backoff", backoff);
    this.retries = Math.max(NO_LIMIT, retries);
    this.errors = Set.copyOf(errors);
    this.codes = Set.copyOf(codes);
    this.predicate = present("The predicate", predicate);
    this.failureHandler = present("The failure handler", failureHandler);
  }

  /** Retries until the deadline, with {@link Backoff#equalJitter} from 8 ms to 512 ms. */
  public static RetryPolicy defaults() {
    return DEFAULTS;
  }

  /** Makes one attempt. */
  public static RetryPolicy none() {
    return NONE;
  }

  /** Makes up to {@code retries} attempts after the first. A negative count is no limit. */
  public static RetryPolicy of(Backoff backoff, int retries) {
    return DEFAULTS.withBackoff(backoff).withRetries(retries);
  }

  /** Changes the backoff. */
  public RetryPolicy withBackoff(Backoff backoff) {
    return new RetryPolicy(backoff, retries, errors, codes, predicate, failureHandler);
  }

  /** Changes the number of attempts after the first. A negative count is no limit. */
  public RetryPolicy withRetries(int retries) {
    return new RetryPolicy(backoff, retries, errors, codes, predicate, failureHandler);
  }

  /** Retries only errors of these types: it replaces the types and also the codes so far. */
  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only read.
  public final RetryPolicy retryOn(Class<? extends HoldfastException>... types) {
    return withErrors(Set.of(), Set.of()).alsoRetryOn(types);
  }

  /**
   * Retries errors of these types too.
   *
   * @throws IllegalArgumentException for {@link OutcomeUnknownException}
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only read.
  public final RetryPolicy alsoRetryOn(Class<? extends HoldfastException>... types) {
    Set<Class<? extends HoldfastException>> all = new HashSet<>(errors);
    all.addAll(List.of(types));
    if (all.contains(OutcomeUnknownException.class)) {
      throw new IllegalArgumentException(
          "No policy can repeat a write whose outcome is unknown."
              + " Use Delivery.EXACTLY_ONCE or Delivery.AT_LEAST_ONCE.");
    }
    return withErrors(all, codes);
  }

  /**
   * Retries the server errors that begin with these words too, such as {@code OOM}.
   *
   * @throws IllegalArgumentException if a code is not one word
   */
  public RetryPolicy alsoRetryOnCodes(String... codes) {
    Set<String> all = new HashSet<>(this.codes);
    for (String code : codes) {
      if (!code.matches("\\S+")) {
        throw new IllegalArgumentException(
            "\""
                + code
                + "\" is not an error code. A code is the error's first word, such as OOM.");
      }
      all.add(code.toUpperCase(Locale.ROOT));
    }
    return withErrors(errors, all);
  }

  /**
   * Retries an error of one of the types or codes only if {@code predicate} accepts it too. It
   * replaces any earlier predicate. For a client's calls it runs on the I/O thread.
   */
  public RetryPolicy onlyIf(Predicate<? super HoldfastException> predicate) {
    return new RetryPolicy(backoff, retries, errors, codes, predicate, failureHandler);
  }

  /** Tells {@code handler} of failed attempts. It replaces any earlier handler. */
  public RetryPolicy onFailure(FailureHandler handler) {
    return new RetryPolicy(backoff, retries, errors, codes, predicate, handler);
  }

  /** Returns the backoff. */
  public Backoff backoff() {
    return backoff;
  }

  /** Returns the most attempts after the first, or -1 for no limit. */
  public int retries() {
    return retries;
  }

  /**
   * Returns whether {@code error} has one of the types or codes, and the predicate accepts it. The
   * count, and whether a repeat is safe, are separate questions.
   */
  public boolean shouldRetry(HoldfastException error) {
    boolean listed =
        (error instanceof ServerErrorException refusal && codes.contains(refusal.code()))
            || errors.stream().anyMatch(type -> type.isInstance(error));
    return listed && predicate.test(error);
  }

  /** Returns the most that all the waits can add up to: zero with no limit, at most a century. */
  Duration longestTotalBackoff() {
    return retries == NO_LIMIT ? Duration.ZERO : backoff.longestTotal(retries);
  }

  /**
   * Runs {@code operation} on this thread, and again after each failure that this policy retries.
   * There is no deadline. When the retries are used up, the last failure is thrown.
   *
   * <p>Only a {@link HoldfastException} with {@link Outcome#NOT_APPLIED} is retried, also from
   * {@code join()}. Anything else is thrown at once, as is what the handler or the predicate
   * throws. The <i>whole</i> operation runs again, with any writes before the one that failed.
   *
   * @throws CallInterruptedException if the thread is interrupted between attempts
   */
  public <T extends @Nullable Object> T call(Supplier<T> operation) {
    Duration delay = Duration.ZERO;
    for (long failures = 1; ; failures++) {
      try {
        return operation.get();
      } catch (HoldfastException | CompletionException thrown) {
        Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
        if (!(cause instanceof HoldfastException error)
            || error.outcome() != Outcome.NOT_APPLIED
            || !shouldRetry(error)) {
          throw thrown;
        }
        int count = (int) Math.min(failures, Integer.MAX_VALUE);
        failureHandler.handle(error, count);
        if (retries != NO_LIMIT && failures > retries) {
          throw thrown;
        }
        delay = backoff.delay(count, delay, ThreadLocalRandom.current());
        sleep(delay, error);
      }
    }
  }

  /** Is {@link #call} for an operation with no result. */
  public void run(Runnable operation) {
    call(
        () -> {
          operation.run();
          return true;
        });
  }

  @Override
  public String toString() {
    return "RetryPolicy[" + backoff + ", retries=" + (retries < 0 ? "no limit" : retries) + "]";
  }

  private RetryPolicy withErrors(
      Set<Class<? extends HoldfastException>> errors, Set<String> codes) {
    return new RetryPolicy(backoff, retries, errors, codes, predicate, failureHandler);
  }

  private static void sleep(Duration delay, HoldfastException last) {
    try {
      TimeUnit.NANOSECONDS.sleep(delay.toNanos());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    // A sleep of zero does not look at the flag.
    if (Thread.currentThread().isInterrupted()) {
      throw new CallInterruptedException(
          "The operation was not tried again: the thread was interrupted.",
          Outcome.NOT_APPLIED,
          last);
    }
  }
}
