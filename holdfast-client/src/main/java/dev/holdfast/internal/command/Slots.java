package dev.holdfast.internal.command;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** The hash slots of a cluster. */
public final class Slots {
  public static final int COUNT = 16_384;

  private static final int XMODEM = 0x1021;
  private static final char[] CRC = new char[256];

  static {
    for (int i = 0; i < CRC.length; i++) {
      int crc = i << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : XMODEM);
      }
      CRC[i] = (char) crc;
    }
  }

  private Slots() {}

  /** Returns the slot of a key: of the part in its first braces, if that is not empty. */
  public static int of(byte[] key) {
    int open = indexOf(key, '{', 0);
    int close = open < 0 ? -1 : indexOf(key, '}', open + 1);
    boolean tagged = close > open + 1;
    int crc = 0;
    for (int i = tagged ? open + 1 : 0; i < (tagged ? close : key.length); i++) {
      crc = (crc << 8) ^ CRC[((crc >> 8) ^ key[i]) & 0xFF];
    }
    return crc & (COUNT - 1);
  }

  /** Returns the smallest number that, as a hash tag, puts a key in {@code slot}. */
  public static String tag(int slot) {
    return Integer.toString(Tags.SMALLEST[slot]);
  }

  private static int indexOf(byte[] bytes, char wanted, int from) {
    for (int i = from; i < bytes.length; i++) {
      if (bytes[i] == wanted) {
        return i;
      }
    }
    return -1;
  }

  /** Worked out when first needed. */
  private static final class Tags {
    static final int[] SMALLEST = new int[COUNT];

    static {
      int missing = COUNT;
      for (int number = 1; missing > 0; number++) {
        int slot = of(Integer.toString(number).getBytes(US_ASCII));
        if (SMALLEST[slot] == 0) {
          SMALLEST[slot] = number;
          missing--;
        }
      }
    }
  }
}
