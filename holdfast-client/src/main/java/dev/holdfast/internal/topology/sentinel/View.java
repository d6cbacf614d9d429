package dev.holdfast.internal.topology.sentinel;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoders;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one sentinel said of the service at one moment.
 *
 * @param primary whom it names. A leader names the new primary before it stops describing the old
 * @param described the address that its flags are about
 * @param led whether its failover has got past the election
 * @param replicas null if it refuses to list them
 * @param id its own id, or empty if it is too old to say
 */
record View(
    long epoch,
    Address primary,
    Address described,
    boolean down,
    boolean failingOver,
    boolean led,
    int otherSentinels,
    @Nullable List<Member> replicas,
    List<Member> sentinels,
    String id) {

  private static final Set<String> AFTER_PROMOTION = Set.of("reconf_slaves", "update_config");
  private static final Set<String> DOWN = Set.of("s_down", "o_down", "disconnected");

  /**
   * A replica or a sentinel, as this sentinel lists it.
   *
   * @param replicating whether its last word was that it is a replica
   * @param seen whether the sentinel has seen it replicate at all, and does not merely assume so
   */
  record Member(
      Address address,
      String id,
      Set<String> flags,
      boolean replicating,
      boolean seen,
      boolean linked) {

    boolean isUp() {
      return Collections.disjoint(flags, DOWN);
    }
  }

  /** The epoch is read before the address, so that it is never newer than the address. */
  static List<Command<?>> questions(String service) {
    return List.of(
        Command.read("SENTINEL").arg("MASTER").arg(service),
        Command.read("SENTINEL").arg("GET-MASTER-ADDR-BY-NAME").arg(service),
        Command.read("SENTINEL").arg("REPLICAS").arg(service),
        Command.read("SENTINEL").arg("SENTINELS").arg(service),
        Command.read("SENTINEL").arg("MYID"));
  }

  static View parse(List<Reply> replies) {
    Map<String, Reply> master = replies.get(0).asMap();
    List<Reply> named = replies.get(1).asList();
    Set<String> flags = flags(master);
    Address primary = Address.of(Decoders.text(named.get(0)), (int) named.get(1).asLong());
    // A promotion that falls between the two questions leaves the epoch behind the address.
    boolean promotedSince =
        !primary.equals(address(master))
            && !AFTER_PROMOTION.contains(text(master, "failover-state"));
    return new View(
        Long.parseLong(text(master, "config-epoch")) + (promotedSince ? 1 : 0),
        primary,
        address(master),
        !Collections.disjoint(flags, DOWN),
        flags.contains("failover_in_progress"),
        !Set.of("", "none", "wait_start").contains(text(master, "failover-state")),
        Integer.parseInt(text(master, "num-other-sentinels")),
        replies.get(2) instanceof Reply.Failure ? null : members(replies.get(2)),
        replies.get(3) instanceof Reply.Failure ? List.of() : members(replies.get(3)),
        replies.get(4) instanceof Reply.Failure ? "" : replies.get(4).asString());
  }

  /** Flags count only against the address in the same reply. */
  boolean callsDown(Address address) {
    return down && described.equals(address);
  }

  /** Returns whether it is trying to replace the primary that it names, and has not yet. */
  boolean isAttempting() {
    return failingOver && described.equals(primary);
  }

  private static List<Member> members(Reply list) {
    return list.asList().stream().map(Reply::asMap).map(View::member).toList();
  }

  private static Member member(Map<String, Reply> fields) {
    return new Member(
        address(fields),
        text(fields, "runid"),
        flags(fields),
        text(fields, "role-reported").equals("slave"),
        !text(fields, "master-host").equals("?"),
        text(fields, "master-link-status").equals("ok"));
  }

  private static Address address(Map<String, Reply> fields) {
    return Address.of(text(fields, "ip"), Integer.parseInt(text(fields, "port")));
  }

  private static Set<String> flags(Map<String, Reply> fields) {
    return Set.copyOf(List.of(text(fields, "flags").split(",")));
  }

  private static String text(Map<String, Reply> fields, String name) {
    Reply value = fields.get(name);
    return value == null ? "" : Decoders.text(value);
  }
}
