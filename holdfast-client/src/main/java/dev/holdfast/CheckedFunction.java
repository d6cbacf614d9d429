package dev.holdfast;

import org.jspecify.annotations.Nullable;

/**
 * A function that may throw a checked exception, which the method that takes it then throws too. It
 * is called on the caller's thread.
 *
 * @param <T> the type of its argument
 * @param <R> the type of its result
 * @param <X> what it throws; for a lambda that throws no checked exception, nothing need be caught
 */
@FunctionalInterface
public interface CheckedFunction<T, R extends @Nullable Object, X extends Exception> {
  /** Returns the result for {@code argument}. */
  R apply(T argument) throws X;
}
