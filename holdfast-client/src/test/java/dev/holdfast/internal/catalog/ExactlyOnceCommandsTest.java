package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Delivery;
import dev.holdfast.Outcome;
import dev.holdfast.RefusedCommandException;
import dev.holdfast.Taps;
import dev.holdfast.internal.command.Command;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A guarded write must give what the plain one gives. */
class ExactlyOnceCommandsTest extends CommandSuite {
  private static final Set<String> UNGUARDABLE =
      Set.of("FLUSHDB", "FLUSHALL", "FCALL", "CONFIG", "SCRIPT", "FUNCTION", "MIGRATE");

  private final List<Command<?>> refused = new ArrayList<>();

  @Override
  <T> T run(Command<T> command) {
    try {
      return Taps.run(client.primary().withDelivery(Delivery.EXACTLY_ONCE), command);
    } catch (RefusedCommandException e) {
      assertThat(e.outcome()).isEqualTo(Outcome.NOT_APPLIED);
      refused.add(command);
      return super.run(command);
    }
  }

  @Test
  @Order(LAST)
  void onlyWhatCannotBeGuardedIsRefused() {
    assertThat(refused)
        .allMatch(Command::isWrite)
        .extracting(Command::name)
        .contains("BLPOP", "FLUSHDB");
    assertThat(refused)
        .allMatch(
            command ->
                command.isBlocking()
                    || UNGUARDABLE.contains(command.name())
                    || (command.name().equals("EVALSHA") && command.source() == null)
                    || (command.name().equals("BITFIELD") && command.text(2).equals("i64")));
  }
}
