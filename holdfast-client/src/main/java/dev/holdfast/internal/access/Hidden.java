package dev.holdfast.internal.access;

import static java.util.Objects.requireNonNull;

import dev.holdfast.RetryPolicy;
import dev.holdfast.Tls;
import dev.holdfast.command.CommandOptions;
import dev.holdfast.command.RestoreOptions;
import dev.holdfast.command.XReadOptions;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A package-private getter of a public type, for the internal packages to call. The type defines it
 * as its class is initialised, so whoever holds an instance finds it defined.
 */
public final class Hidden<T, R> {
  public static final Hidden<CommandOptions, List<String>> ARGUMENTS = new Hidden<>();
  public static final Hidden<RestoreOptions, Long> EXPIRY_MILLIS = new Hidden<>();
  public static final Hidden<XReadOptions, Optional<Duration>> BLOCK_TIME = new Hidden<>();
  public static final Hidden<RetryPolicy, RetryPolicy.FailureHandler> FAILURE_HANDLER =
      new Hidden<>();
  public static final Hidden<RetryPolicy, Duration> LONGEST_TOTAL_BACKOFF = new Hidden<>();
  public static final Hidden<Tls, SSLContext> SSL_CONTEXT = new Hidden<>();

  private @Nullable Function<T, R> getter;

  private Hidden() {}

  public void define(Function<T, R> getter) {
    this.getter = getter;
  }

  public R of(T owner) {
    return requireNonNull(getter).apply(owner);
  }
}
