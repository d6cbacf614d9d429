package dev.holdfast.command;

import org.jspecify.annotations.Nullable;

/** A key or a hash field, and what was found there. */
public final class KeyValue<K, V> extends CommandResult {
  private final K key;
  private final V value;

  /** Creates one, for example for a test. */
  public KeyValue(K key, V value) {
    this.key = key;
    this.value = value;
  }

  /** Returns the key or field. */
  public K key() {
    return key;
  }

  /** Returns what was found. */
  public V value() {
    return value;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {key, value};
  }
}
