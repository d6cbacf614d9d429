package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/**
 * Follows a client's byte stream, to tell whether it is between two commands, and to find text that
 * is split over two reads. A stream that is not RESP, such as TLS, is always between commands. Used
 * by one thread.
 */
final class RequestScanner {
  private static final int OVERLAP = 1024;

  private boolean opaque;
  private int header;
  private long number;
  private long argumentsLeft;
  private long bytesLeft;
  private String unfinished = "";

  /** Takes the next bytes, and returns them, one char each, after the end of an unfinished read. */
  String scan(byte[] bytes, int length) {
    for (int i = 0; i < length && !opaque; ) {
      if (bytesLeft > 0) {
        int skipped = (int) Math.min(bytesLeft, length - i);
        bytesLeft -= skipped;
        i += skipped;
      } else {
        readHeader(bytes[i++]);
      }
    }
    String text = unfinished + new String(bytes, 0, length, ISO_8859_1);
    unfinished = isBetweenCommands() ? "" : text.substring(Math.max(0, text.length() - OVERLAP));
    return text;
  }

  boolean isBetweenCommands() {
    return opaque || (header == 0 && argumentsLeft == 0 && bytesLeft == 0);
  }

  private void readHeader(byte b) {
    if (header == 0) {
      header = b;
      number = 0;
      opaque = b != (argumentsLeft == 0 ? '*' : '$');
    } else if (b == '\n') {
      if (header == '*') {
        argumentsLeft = number;
      } else {
        argumentsLeft--;
        bytesLeft = number + 2;
      }
      header = 0;
    } else if (b != '\r') {
      number = number * 10 + (b - '0');
    }
  }
}
