package dev.holdfast.internal.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Lua;
import dev.holdfast.internal.command.Slots;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HexFormat;
import java.util.random.RandomGenerator;

/**
 * The client's side of one ledger: its key, and which sequence numbers are still in play. Owned by
 * the loop.
 */
public final class Ledger {
  private static final Lua OPEN = Lua.load(Ledger.class, "open.lua");
  private static final String FORMAT = "v1:";

  /** One call's run of sequence numbers, which it keeps through all its attempts. */
  public static final class Ticket {
    private final Ledger ledger;
    private final long first;
    private int holders = 1;

    private Ticket(Ledger ledger, long first) {
      this.ledger = ledger;
      this.first = first;
    }

    public long first() {
      return first;
    }

    /** Keeps the floor from passing until one more {@link #release}. */
    public void retain() {
      holders++;
    }

    /** The last release lets the floor pass: nobody will ask for these records again. */
    public void release() {
      holders--;
      while (!ledger.tickets.isEmpty() && ledger.tickets.element().holders == 0) {
        ledger.tickets.remove();
      }
    }
  }

  private final byte[] key;
  private final long lifetimeMillis;
  private final ArrayDeque<Ticket> tickets = new ArrayDeque<>(1);
  private long next = 1;

  /** Names a ledger that has never existed, in {@code slot}, or anywhere if that is negative. */
  public Ledger(String prefix, int slot, Duration lifetime, RandomGenerator random) {
    HexFormat hex = HexFormat.of();
    String id = hex.toHexDigits(random.nextLong()) + hex.toHexDigits(random.nextLong());
    String tag = slot < 0 ? "" : "{" + Slots.tag(slot) + "}:";
    this.key = (prefix + FORMAT + tag + id).getBytes(UTF_8);
    this.lifetimeMillis = lifetime.toMillis();
  }

  /** Returns the command that creates it. Sent twice, it could wipe records: send it once. */
  public Command<Reply> open() {
    return Command.write("EVAL").arg(OPEN.source()).arg(1).key(key).arg(lifetimeMillis);
  }

  public Command<Reply> delete() {
    return Command.write("DEL").key(key);
  }

  public Ticket issue(int steps) {
    Ticket ticket = new Ticket(this, next);
    next += steps;
    tickets.add(ticket);
    return ticket;
  }

  /** Returns the lowest sequence number whose call has not ended. */
  long floor() {
    return tickets.isEmpty() ? next : tickets.element().first;
  }

  byte[] key() {
    return key;
  }

  long lifetimeMillis() {
    return lifetimeMillis;
  }
}
