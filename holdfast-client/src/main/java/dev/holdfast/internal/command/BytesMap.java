package dev.holdfast.internal.command;

import java.nio.ByteBuffer;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A map in insertion order whose keys are byte arrays, compared by content. */
final class BytesMap<K, V> extends AbstractMap<K, V> {
  private final Map<Object, Map.Entry<K, V>> entries = new LinkedHashMap<>();

  @Override
  public @Nullable V put(K key, V value) {
    Map.Entry<K, V> old = entries.get(content(key));
    if (old != null) {
      return old.setValue(value);
    }
    entries.put(content(key), new SimpleEntry<>(key, value));
    return null;
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    Map.Entry<K, V> entry = entries.get(content(key));
    return entry == null ? null : entry.getValue();
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return entries.containsKey(content(key));
  }

  @Override
  public @Nullable V remove(@Nullable Object key) {
    Map.Entry<K, V> entry = entries.remove(content(key));
    return entry == null ? null : entry.getValue();
  }

  @Override
  public Set<Map.Entry<K, V>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public Iterator<Map.Entry<K, V>> iterator() {
        return entries.values().iterator();
      }

      @Override
      public int size() {
        return entries.size();
      }
    };
  }

  @Override
  public Set<K> keySet() {
    // The inherited set would look for the key to remove by identity.
    Set<K> inherited = super.keySet();
    return new AbstractSet<>() {
      @Override
      public Iterator<K> iterator() {
        return inherited.iterator();
      }

      @Override
      public int size() {
        return entries.size();
      }

      @Override
      public boolean contains(@Nullable Object key) {
        return containsKey(key);
      }

      @Override
      public boolean remove(@Nullable Object key) {
        return entries.remove(content(key)) != null;
      }
    };
  }

  private static @Nullable Object content(@Nullable Object key) {
    return key instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : key;
  }
}
