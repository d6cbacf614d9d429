package dev.holdfast;

import dev.holdfast.internal.command.Codecs;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * A write that was split into parts, as over a cluster's slots, ran in some and not in others. If
 * any part is in doubt, this is the cause of an {@link OutcomeUnknownException}. Its own cause is
 * the failure of the first part that failed.
 */
public final class SplitWriteException extends HoldfastException {
  private final EnumMap<Outcome, byte[][]> keys = new EnumMap<>(Outcome.class);

  /** Creates one, for example for a test of the code that handles it. */
  public SplitWriteException(
      String message, Outcome outcome, Map<Outcome, List<byte[]>> keys, Throwable cause) {
    super(message, outcome, cause);
    keys.forEach((ofPart, part) -> this.keys.put(ofPart, part.toArray(new byte[0][])));
  }

  /** Returns the keys whose part had this outcome, as {@code codec} reads them. */
  public <K> List<K> keys(Outcome outcome, Codec<K> codec) {
    return Arrays.stream(keys.getOrDefault(outcome, new byte[0][]))
        .map(key -> Codecs.decode(codec, key))
        .toList();
  }
}
