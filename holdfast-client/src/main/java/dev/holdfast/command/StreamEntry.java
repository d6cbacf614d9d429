package dev.holdfast.command;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An entry of a stream. */
public final class StreamEntry<K, V> extends CommandResult {
  private final String id;
  private final Map<K, V> fields;

  /** Creates one, for example for a test. */
  public StreamEntry(String id, Map<K, V> fields) {
    this.id = id;
    this.fields = fields;
  }

  /** Returns its id, such as {@code 1700000000000-0}. */
  public String id() {
    return id;
  }

  /**
   * Returns its fields in order. There are none only if it was deleted while it was pending. Redis
   * lets an entry repeat a field; this keeps the last value, in the place of the first. To see them
   * all, use {@code call}.
   */
  public Map<K, V> fields() {
    return fields;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {id, fields};
  }
}
