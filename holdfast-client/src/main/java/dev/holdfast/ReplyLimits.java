package dev.holdfast;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How large a reply may be. The limits guard against a broken peer: a reply beyond one closes its
 * connection with a {@link ProtocolException} that names the limit.
 *
 * <p>Memory follows the bytes that have come, not the sizes that a peer announces, so a high limit
 * costs nothing by itself. Immutable and thread-safe. Each {@code with...} method returns a copy,
 * and throws {@link IllegalArgumentException} for a value that is out of range.
 */
public final class ReplyLimits {
  private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 8;
  private static final int SHORTEST_LINE = 64;
  private static final ReplyLimits DEFAULTS = new ReplyLimits(1 << 30, 100_000_000, 512, 1 << 20);

  private final int maxStringBytes;
  private final int maxElements;
  private final int maxDepth;
  private final int maxLineBytes;

  private ReplyLimits(int maxStringBytes, int maxElements, int maxDepth, int maxLineBytes) {
    this.maxStringBytes = checked("maxStringBytes", maxStringBytes, 1);
    this.maxElements = checked("maxElements", maxElements, 1);
    this.maxDepth = checked("maxDepth", maxDepth, 1);
    this.maxLineBytes = checked("maxLineBytes", maxLineBytes, SHORTEST_LINE);
  }

  /** Returns strings of 1 GiB, 100,000,000 elements, 512 levels, and lines of 1 MiB. */
  public static ReplyLimits defaults() {
    return DEFAULTS;
  }

  /** Limits one string. The default is 1 GiB, twice what a server accepts by default. */
  public ReplyLimits withMaxStringBytes(int bytes) {
    return new ReplyLimits(bytes, maxElements, maxDepth, maxLineBytes);
  }

  /** Limits one array, set or map, whose keys and values both count. The default is 100,000,000. */
  public ReplyLimits withMaxElements(int elements) {
    return new ReplyLimits(maxStringBytes, elements, maxDepth, maxLineBytes);
  }

  /** Limits how deep arrays, sets and maps nest. A flat array has depth 1. The default is 512. */
  public ReplyLimits withMaxDepth(int depth) {
    return new ReplyLimits(maxStringBytes, maxElements, depth, maxLineBytes);
  }

  /** Limits one status, error or number, with its framing. At least 64; the default is 1 MiB. */
  public ReplyLimits withMaxLineBytes(int bytes) {
    return new ReplyLimits(maxStringBytes, maxElements, maxDepth, bytes);
  }

  /** Returns the most bytes in one string. */
  public int maxStringBytes() {
    return maxStringBytes;
  }

  /** Returns the most elements in one array, set or map. */
  public int maxElements() {
    return maxElements;
  }

  /** Returns how deep arrays, sets and maps may nest. */
  public int maxDepth() {
    return maxDepth;
  }

  /** Returns the most bytes in one status, error or number. */
  public int maxLineBytes() {
    return maxLineBytes;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ReplyLimits that
        && maxStringBytes == that.maxStringBytes
        && maxElements == that.maxElements
        && maxDepth == that.maxDepth
        && maxLineBytes == that.maxLineBytes;
  }

  @Override
  public int hashCode() {
    return Objects.hash(maxStringBytes, maxElements, maxDepth, maxLineBytes);
  }

  @Override
  public String toString() {
    return "ReplyLimits[maxStringBytes=%s, maxElements=%s, maxDepth=%s, maxLineBytes=%s]"
        .formatted(maxStringBytes, maxElements, maxDepth, maxLineBytes);
  }

  private static int checked(String name, int value, int least) {
    if (value < least || value > LARGEST_ARRAY) {
      throw new IllegalArgumentException(
          name + " is " + value + ", but must be from " + least + " to " + LARGEST_ARRAY + ".");
    }
    return value;
  }
}
