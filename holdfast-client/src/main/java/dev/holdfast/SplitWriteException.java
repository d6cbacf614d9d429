package dev.holdfast;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A write that was split into parts, as over a cluster's slots, ran in some and not in others. If
 * any part is in doubt, this is the cause of an {@link OutcomeUnknownException}. Its own cause is
 * the failure of the first part that failed. Its keys do not survive serialization.
 */
public final class SplitWriteException extends HoldfastException {
  private final transient @Nullable Map<Outcome, List<byte[]>> keys;

  /** Creates one, for example for a test of the code that handles it. */
  public SplitWriteException(
      String message, Outcome outcome, Map<Outcome, List<byte[]>> keys, Throwable cause) {
    super(message, outcome, cause);
    this.keys = Map.copyOf(keys);
  }

  /** Returns the keys whose part had this outcome, as {@code codec} reads them. */
  public <K> List<K> keys(Outcome outcome, Codec<K> codec) {
    if (keys == null) {
      throw new IllegalStateException("The keys were lost when this was serialized.");
    }
    return keys.getOrDefault(outcome, List.of()).stream().map(codec::decode).toList();
  }
}
