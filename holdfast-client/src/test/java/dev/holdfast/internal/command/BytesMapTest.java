package dev.holdfast.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class BytesMapTest {
  @Test
  void keysAreComparedByContentAndKeepTheirOrder() {
    Map<byte[], String> map = new BytesMap<>();
    map.put(new byte[] {9}, "first");
    map.put(new byte[] {1}, "second");
    assertThat(map.put(new byte[] {9}, "changed")).isEqualTo("first");
    assertThat(map.values()).containsExactly("changed", "second");
    assertThat(map.get(new byte[] {2})).isNull();
    assertThat(map.keySet().remove(new byte[] {9})).isTrue();
    assertThat(map.remove(new byte[] {1})).isEqualTo("second");
    assertThat(map).isEmpty();
  }
}
