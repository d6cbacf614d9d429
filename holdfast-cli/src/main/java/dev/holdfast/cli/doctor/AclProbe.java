package dev.holdfast.cli.doctor;

import dev.holdfast.Reply;
import dev.holdfast.cli.doctor.Facts.Rights;
import dev.holdfast.cli.doctor.Wires.Silence;
import dev.holdfast.cli.doctor.Wires.Wire;
import dev.holdfast.internal.command.Decoders;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds out what a user may run, and runs no write. It spoils the connection, so it comes last. */
final class AclProbe {
  private static final Set<String> FRAMING = Set.of("MULTI", "EXEC", "DISCARD");

  private final Wire wire;
  private final String user;
  private final List<Need> denied = new ArrayList<>();

  private AclProbe(Wire wire, String user) {
    this.wire = wire;
    this.user = user;
  }

  /** Checks {@code user}. If the connection is another user's, that takes {@code ACL DRYRUN}. */
  static Rights ofDataNode(Wire wire, String user, boolean own, List<Need> needs) throws Silence {
    AclProbe probe = new AclProbe(wire, user);
    String unknown = probe.dryRun(needs);
    if (unknown != null && own) {
      probe.denied.clear();
      unknown = probe.queue(needs);
    }
    // A server refuses a pattern for a user who has all keys, so none is advised without cause.
    boolean reachesLedgers =
        unknown == null
            && needs.stream()
                .filter(need -> !need.keyRule().isEmpty())
                .anyMatch(
                    need ->
                        probe.denied.stream().map(Need::sample).noneMatch(need.sample()::equals));
    if (reachesLedgers) {
      probe.denied.replaceAll(need -> new Need(need.feature(), need.sample(), need.rule(), ""));
    }
    return new Rights(user, probe.denied, unknown);
  }

  /** All that Holdfast sends to a sentinel only reads, so it is simply tried. */
  static Rights ofSentinel(Wire wire, String user, List<Need> needs) throws Silence {
    AclProbe probe = new AclProbe(wire, user);
    for (Need need : needs) {
      probe.attempt(need);
    }
    return new Rights(user, probe.denied, null);
  }

  /** Returns why it cannot be done, or null. */
  private @Nullable String dryRun(List<Need> needs) throws Silence {
    for (Need need : needs) {
      List<String> question = new ArrayList<>(List.of("ACL", "DRYRUN", user));
      question.addAll(need.sample());
      Reply verdict = wire.ask(question);
      if (verdict instanceof Reply.Failure error) {
        return Fields.refusal("ACL DRYRUN", error);
      }
      if (!Decoders.text(verdict).equals("OK")) {
        need.left(Decoders.text(verdict)).ifPresent(denied::add);
      }
    }
    return null;
  }

  /** A server checks the ACL as it queues a command. Returns why it cannot be done, or null. */
  private @Nullable String queue(List<Need> needs) throws Silence {
    // EXEC is tried while there is nothing for it to run.
    attempt(named("EXEC", needs));
    if (attempt(named("MULTI", needs)) instanceof Reply.Failure error) {
      return Fields.refusal("MULTI", error) + ", and ACL DRYRUN cannot be used";
    }
    for (Need need : needs) {
      if (!FRAMING.contains(need.sample().get(0))) {
        attempt(need);
      }
    }
    // If this is refused, closing the connection drops the queue just as well.
    attempt(named("DISCARD", needs));
    return null;
  }

  private Reply attempt(Need need) throws Silence {
    Reply reply = wire.ask(need.sample());
    if (reply instanceof Reply.Failure error && error.message().contains("NOPERM")) {
      need.left(error.message()).ifPresent(denied::add);
    }
    return reply;
  }

  private static Need named(String command, List<Need> needs) {
    return needs.stream().filter(n -> n.sample().get(0).equals(command)).findFirst().orElseThrow();
  }
}
