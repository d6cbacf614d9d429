package dev.holdfast;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some commands of a batch failed. It holds each command's result or failure, and its cause is the
 * first failure.
 *
 * <p>Its outcome says whether none, some or all of the batch's writes ran. If any of them is in
 * doubt, this is the cause of an {@link OutcomeUnknownException}.
 *
 * <p>Its failures survive serialization. Its results, which may be of any type, do not.
 */
public final class BatchException extends HoldfastException {
  private final transient @Nullable List<@Nullable Object> results;
  private final @Nullable Throwable[] failures;

  /** Creates one, for example for a test of the code that handles it. It keeps {@code results}. */
  public BatchException(
      Outcome outcome, List<@Nullable Object> results, List<@Nullable Throwable> failures) {
    super(message(outcome, failures), outcome, first(failures));
    this.results = Collections.unmodifiableList(results);
    this.failures = failures.toArray(new Throwable[0]);
  }

  /**
   * Returns the commands' results in order, with a null for each that failed. In an exception that
   * was deserialized, the list is empty.
   */
  public List<@Nullable Object> results() {
    return results == null ? List.of() : results;
  }

  /** Returns the commands' failures in order, with a null for each that succeeded. */
  public List<@Nullable Throwable> failures() {
    return Collections.unmodifiableList(Arrays.asList(failures));
  }

  private static Throwable first(List<@Nullable Throwable> failures) {
    return failures.stream()
        .filter(Objects::nonNull)
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("failures holds no failure."));
  }

  private static String message(Outcome outcome, List<@Nullable Throwable> failures) {
    String writes =
        switch (outcome) {
          case NOT_APPLIED -> "it changed nothing";
          case APPLIED -> "all of its writes ran";
          case PARTLY_APPLIED -> "some of its writes ran";
          case UNKNOWN -> "some of its writes may or may not have run";
        };
    Throwable first = first(failures);
    return "%d of the batch's %d commands failed, and %s. The first, at index %d: %s"
        .formatted(
            failures.stream().filter(Objects::nonNull).count(),
            failures.size(),
            writes,
            failures.indexOf(first),
            first.getMessage());
  }
}
