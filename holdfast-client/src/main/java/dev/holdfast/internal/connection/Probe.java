package dev.holdfast.internal.connection;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.io.Loop;
import java.util.List;

/** Asks a server, on a fresh connection, whether it could have answered on a silent one. */
final class Probe {
  private static final long GRACE = MILLISECONDS.toNanos(600);

  /** Outlasts the pause of a {@code CLUSTER FAILOVER}, for a user who may not test for one. */
  private static final long BLIND_GRACE = SECONDS.toNanos(11);

  /** A probe can be dropped in silence too. */
  private static final long PATIENCE = SECONDS.toNanos(5);

  private final Connection connection;
  private final Loop loop;
  private final long started;
  private long verdictAt = Long.MAX_VALUE;

  Probe(Dialer dialer, Target target, boolean writeOwed) {
    loop = dialer.loop();
    started = loop.now();
    connection = new Connection(dialer.withoutEvents(), target);
    connection.open();
    if (writeOwed) {
      // A pause of writes holds both of these, and neither changes anything.
      ask(
          List.of(
              Command.read("PUBLISH").arg("holdfast:probe").arg(""),
              Command.read("EVAL").arg("return 1").arg("0")),
          BLIND_GRACE);
    } else {
      ask(List.of(Command.read("PING")), GRACE);
    }
  }

  /** Returns whether it passed so long ago that a live connection would have spoken since. */
  boolean condemns(long now) {
    return now >= verdictAt;
  }

  /** Returns whether it has ended without proving anything. */
  boolean hasFailed() {
    if (loop.now() - started > PATIENCE) {
      close();
    }
    return verdictAt == Long.MAX_VALUE && !connection.isUsable();
  }

  void close() {
    connection.close();
  }

  /** Sends the first of {@code choices}, and the next if it is forbidden or unknown. */
  private void ask(List<Command<Reply>> choices, long graceIfAllForbidden) {
    if (choices.isEmpty()) {
      pass(graceIfAllForbidden);
      return;
    }
    connection.send(
        Query.of(
            choices.get(0),
            reply -> {
              if (!(reply instanceof Reply.Failure error)) {
                pass(GRACE);
              } else if (error.code().equals("NOPERM") || error.code().equals("ERR")) {
                ask(choices.subList(1, choices.size()), graceIfAllForbidden);
              } else {
                close();
              }
            }));
  }

  private void pass(long grace) {
    verdictAt = loop.now() + grace;
    close();
  }
}
