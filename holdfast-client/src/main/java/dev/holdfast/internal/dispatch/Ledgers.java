package dev.holdfast.internal.dispatch;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.holdfast.Durability;
import dev.holdfast.Reply;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.ledger.Ledger;
import dev.holdfast.internal.ledger.PlainReplies;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Opens ledgers when calls need them, and deletes them at the end. Owned by the loop. */
final class Ledgers {
  /** A durable write needs a ledger whose opening was as durable. */
  private record Key(int slot, Durability durability) {}

  private static final class Entry {
    final Ledger ledger;
    @Nullable Prerequisite opening;
    boolean open;
    long lastUsed;

    Entry(Ledger ledger) {
      this.ledger = ledger;
    }
  }

  private final Dispatcher dispatcher;
  private final Settings settings;
  private final Map<Key, Entry> entries = new LinkedHashMap<>();

  /** A ledger that has been idle this long is about to expire. */
  private final long staleNanos;

  Ledgers(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
    this.settings = dispatcher.settings;
    this.staleNanos = NANOSECONDS.convert(settings.ledgerTtl()) / 10 * 9;
  }

  /** Gives the guard its ledger, or returns the opening that the call must wait for. */
  @Nullable Prerequisite awaitedBy(Call<?> call, Guard guard) {
    if (guard.ticket != null && call.isInDoubt()) {
      return null;
    }
    // No attempt can still run. On a ledger that has been replaced, it would be overtaken.
    guard.dropTicket();
    Key key = key(call);
    long now = dispatcher.loop.now();
    Entry entry = entries.get(key);
    if (entry != null && entry.open && now - entry.lastUsed < staleNanos) {
      entry.lastUsed = now;
      guard.ledger = entry.ledger;
      return null;
    }
    if (entry == null || entry.opening == null || entry.opening.isOver()) {
      entry = open(call);
      entries.put(key, entry);
    }
    return entry.opening;
  }

  /** Notes that the server no longer has the ledger of this call. */
  void gone(Call<?> call, Ledger ledger) {
    Entry entry = entries.get(key(call));
    if (entry != null && entry.ledger == ledger) {
      entries.remove(key(call));
    }
  }

  void deleteAll(long deadline) {
    entries.forEach((key, entry) -> delete(key, entry.ledger, deadline));
    entries.clear();
  }

  /** Adds the missing rule to a fault that an ACL caused. */
  Fault explain(Fault fault) {
    if (!fault.code().equals("NOPERM")) {
      return fault;
    }
    return fault.withDetail(
        fault.detail()
            + ". Delivery.EXACTLY_ONCE needs these rules in the user's ACL: +eval +evalsha +del"
            + " +pexpire +zadd +zscore +zrangebyscore +zremrangebyscore ~"
            + settings.ledgerPrefix()
            + "*");
  }

  private Entry open(Call<?> call) {
    Entry entry =
        new Entry(
            new Ledger(
                settings.ledgerPrefix(),
                call.slot,
                settings.ledgerTtl(),
                dispatcher.loop.random()));
    Call<Reply> errand =
        new Call<>(dispatcher, entry.ledger.open(), call.options.forErrand()) {
          @Override
          Reply collect(Reply reply) {
            return reply instanceof Reply.Failure error ? PlainReplies.error(error) : reply;
          }
        };
    boolean durable = !call.options.durability().equals(Durability.NONE);
    entry.opening =
        new Prerequisite(
            durable ? "enough replicas to confirm a new ledger" : "a new ledger",
            call,
            errand,
            reply -> {
              entry.open = true;
              entry.lastUsed = dispatcher.loop.now();
            },
            this::explain);
    return entry;
  }

  private void delete(Key key, Ledger ledger, long deadline) {
    CallOptions options =
        CallOptions.of(settings, false).forErrand().withDurability(Durability.NONE);
    Call<Reply> errand = new Call<>(dispatcher, ledger.delete(), options);
    errand.slot = (short) key.slot();
    dispatcher.runErrand(errand, deadline);
  }

  private static Key key(Call<?> call) {
    return new Key(call.slot, call.options.durability());
  }
}
