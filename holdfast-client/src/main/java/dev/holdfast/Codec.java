package dev.holdfast;

import dev.holdfast.internal.command.Utf8;

/**
 * Turns keys or values into the bytes that Redis stores, and back. A codec must be thread-safe. One
 * that throws, or returns null, fails only its own call, with a {@link CodecException}.
 *
 * @param <T> the type of the keys or values
 */
public interface Codec<T> {
  /** UTF-8. Text that is not valid, in either direction, is an error and is never altered. */
  Codec<String> STRING =
      new Codec<>() {
        @Override
        public byte[] encode(String value) {
          return Utf8.encode(value);
        }

        @Override
        public String decode(byte[] bytes) {
          return Utf8.decode(bytes);
        }
      };

  /** The bytes as they are. They are not copied: leave an array alone until its call has ended. */
  Codec<byte[]> BYTES =
      new Codec<>() {
        @Override
        public byte[] encode(byte[] value) {
          return value;
        }

        @Override
        public byte[] decode(byte[] bytes) {
          return bytes;
        }
      };

  /** Returns the bytes of {@code value}. It runs on the caller's thread. */
  byte[] encode(T value);

  /**
   * Returns the value of {@code bytes}, and may keep the array. For a future it runs on the I/O
   * thread, so it must not block. It must not return null, which a caller would take for a missing
   * value; beware that JSON libraries read {@code null} as one.
   */
  T decode(byte[] bytes);
}
