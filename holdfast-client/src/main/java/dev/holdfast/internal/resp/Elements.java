package dev.holdfast.internal.resp;

import dev.holdfast.Reply;
import java.util.AbstractList;
import java.util.RandomAccess;

/** An unmodifiable list over an array that nothing else holds. {@code List.of} would copy it. */
final class Elements extends AbstractList<Reply> implements RandomAccess {
  private final Reply[] elements;

  Elements(Reply[] elements) {
    this.elements = elements;
  }

  @Override
  public Reply get(int index) {
    return elements[index];
  }

  @Override
  public int size() {
    return elements.length;
  }
}
