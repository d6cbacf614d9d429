package dev.holdfast.cli.drill;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Outcome;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A Redis client with its settings, to be put through a {@link Drill}. */
public interface Subject {
  /** Returns Holdfast with these settings, and its defaults otherwise. */
  static Subject holdfast(String name, Delivery delivery, Durability durability, Duration timeout) {
    return new Setting(name, delivery, durability, timeout);
  }

  /** Returns a short name for reports. */
  String name();

  /** Opens a client. The drill calls this once for each fault, and closes what it returns. */
  Client connect(Target target);

  /** An open client. Many threads call it at once, and a call fails by throwing. */
  interface Client extends AutoCloseable {
    /** Runs {@code RPUSH key id} on the primary. To return is to acknowledge the write. */
    void write(String key, String id);

    /** Runs {@code GET key}, on any node. */
    @Nullable String read(String key);

    /** Returns what the client says became of a failed write. By default it says nothing. */
    default Optional<Outcome> outcomeOf(RuntimeException failure) {
      return Optional.empty();
    }

    @Override
    void close();
  }
}
