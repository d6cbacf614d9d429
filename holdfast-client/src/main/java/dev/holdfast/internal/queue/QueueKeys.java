package dev.holdfast.internal.queue;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.command.Utf8;
import java.util.Arrays;
import java.util.HexFormat;

/** The names of a queue's keys, in format 1. All but the leftovers are in the list's slot. */
final class QueueKeys {
  final byte[] list;
  final byte[] leases;
  final byte[] state;
  final byte[] retries;
  final byte[] dead;

  /** The one processing list of twiceredis. */
  final byte[] leftovers;

  private final byte[] base;
  private final String suffix;

  QueueKeys(byte[] list, String suffix) {
    this.list = list.clone();
    this.suffix = suffix;
    this.base = base(list);
    this.leases = join(base, ":leases");
    this.state = join(base, ":state");
    this.retries = join(base, ":retries");
    this.dead = join(base, ":dead");
    this.leftovers = join(list, suffix);
  }

  byte[] processing(long holder) {
    return join(base, suffix + ":" + HexFormat.of().toHexDigits(holder));
  }

  /** Returns whether {@code key} can be a processing list of this queue, whatever its suffix. */
  boolean owns(byte[] key) {
    return key.length > base.length && Arrays.equals(key, 0, base.length, base, 0, base.length);
  }

  /** Returns a key as text for one line of a log. */
  static String text(byte[] key) {
    return new String(key, UTF_8).replaceAll("\\p{Cc}", "?");
  }

  /** The tag goes last where it can, so that an ACL pattern for the list covers all its keys. */
  private static byte[] base(byte[] list) {
    int slot = Slots.of(list);
    String tag = "{" + Slots.tag(slot) + "}";
    String name = new String(list, UTF_8);
    int open = name.indexOf('{');
    boolean strayBrace = open >= 0 && name.indexOf('}', open) <= open + 1;
    return strayBrace ? join(join(Utf8.encode(tag + "["), list), "]") : join(list, ":" + tag);
  }

  private static byte[] join(byte[] head, String tail) {
    return join(head, Utf8.encode(tail));
  }

  private static byte[] join(byte[] head, byte[] tail) {
    byte[] joined = Arrays.copyOf(head, head.length + tail.length);
    System.arraycopy(tail, 0, joined, head.length, tail.length);
    return joined;
  }
}
