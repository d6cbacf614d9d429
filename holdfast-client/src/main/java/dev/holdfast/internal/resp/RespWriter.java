package dev.holdfast.internal.resp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.internal.command.Command;

/**
 * Encodes commands into one buffer, which goes to the sink whenever it is full and on {@link
 * #flush}. ASCII text and numbers cost no allocation. It belongs to one thread.
 */
public final class RespWriter {
  private static final int BUFFER_BYTES = 16 * 1024;

  /** Room for the longest header, or for the longest number with its header. */
  private static final int HEADER_ROOM = 32;

  private final Sink sink;
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private int filled;

  /** Takes encoded bytes. */
  @FunctionalInterface
  public interface Sink {
    /** The array is only lent. */
    void write(byte[] bytes, int offset, int length);
  }

  public RespWriter(Sink sink) {
    this.sink = sink;
  }

  public void command(Command<?> command) {
    int count = command.count();
    if (command.isAscii() && command.size() <= BUFFER_BYTES - HEADER_ROOM - filled) {
      // It fits, so no piece of it needs a check for room.
      int at = put(putHeader(filled, '*', count + 1), command.name());
      for (int i = 0; i < count; i++) {
        at = put(at, command.argument(i));
      }
      filled = at;
      return;
    }
    array(count + 1);
    bulk(command.name());
    for (int i = 0; i < count; i++) {
      argument(command, i);
    }
  }

  /** Begins a command of {@code count} strings, its name included. */
  public void array(int count) {
    header('*', count);
  }

  public void argument(Command<?> command, int index) {
    Object argument = command.argument(index);
    if (!(argument instanceof String text)) {
      bulk((byte[]) argument);
    } else if (command.isAscii()) {
      ascii(text);
    } else {
      bulk(text);
    }
  }

  public void bulk(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        bulk(text.getBytes(UTF_8));
        return;
      }
    }
    ascii(text);
  }

  public void bulk(byte[] bytes) {
    header('$', bytes.length);
    if (bytes.length >= BUFFER_BYTES) {
      flush();
      sink.write(bytes, 0, bytes.length);
    } else {
      reserve(bytes.length);
      System.arraycopy(bytes, 0, buffer, filled, bytes.length);
      filled += bytes.length;
    }
    endString();
  }

  public void bulk(long number) {
    header('$', width(number));
    digits(number);
    endString();
  }

  /** Hands what is in the buffer, if anything, to the sink. */
  public void flush() {
    int length = filled;
    if (length > 0) {
      filled = 0;
      sink.write(buffer, 0, length);
    }
  }

  @SuppressWarnings("deprecation") // It keeps each char's low byte: right for ASCII, with no copy.
  private void ascii(String text) {
    int length = text.length();
    header('$', length);
    int from = 0;
    while (from < length) {
      reserve(1);
      int chars = Math.min(length - from, BUFFER_BYTES - filled);
      text.getBytes(from, from + chars, buffer, filled);
      filled += chars;
      from += chars;
    }
    endString();
  }

  private void header(char type, int size) {
    reserve(HEADER_ROOM);
    filled = putHeader(filled, type, size);
  }

  /** Puts ASCII text or bytes at {@code at}, where there is room, and returns where they end. */
  @SuppressWarnings("deprecation") // As in ascii().
  private int put(int at, Object argument) {
    int end;
    if (argument instanceof String text) {
      int start = putHeader(at, '$', text.length());
      text.getBytes(0, text.length(), buffer, start);
      end = start + text.length();
    } else {
      byte[] bytes = (byte[]) argument;
      int start = putHeader(at, '$', bytes.length);
      System.arraycopy(bytes, 0, buffer, start, bytes.length);
      end = start + bytes.length;
    }
    return putCrlf(end);
  }

  private int putHeader(int at, char type, int size) {
    buffer[at] = (byte) type;
    if (size < 10) {
      buffer[at + 1] = (byte) ('0' + size);
      return putCrlf(at + 2);
    }
    if (size < 100) {
      buffer[at + 1] = (byte) ('0' + size / 10);
      buffer[at + 2] = (byte) ('0' + size % 10);
      return putCrlf(at + 3);
    }
    int end = at + 1 + width(size);
    for (int i = end - 1, rest = size; i > at; i--, rest /= 10) {
      buffer[i] = (byte) ('0' + rest % 10);
    }
    return putCrlf(end);
  }

  private void digits(long number) {
    if (number < 0) {
      buffer[filled] = '-';
    }
    filled += width(number);
    int at = filled;
    long rest = number;
    do {
      buffer[--at] = (byte) ('0' + Math.abs(rest % 10));
      rest /= 10;
    } while (rest != 0);
  }

  private void endString() {
    reserve(2);
    filled = putCrlf(filled);
  }

  private int putCrlf(int at) {
    buffer[at] = '\r';
    buffer[at + 1] = '\n';
    return at + 2;
  }

  private void reserve(int bytes) {
    if (bytes > BUFFER_BYTES - filled) {
      flush();
    }
  }

  private static int width(long number) {
    int width = number < 0 ? 2 : 1;
    for (long rest = number / 10; rest != 0; rest /= 10) {
      width++;
    }
    return width;
  }
}
