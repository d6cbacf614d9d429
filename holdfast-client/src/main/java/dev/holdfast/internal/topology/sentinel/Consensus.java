package dev.holdfast.internal.topology.sentinel;

import dev.holdfast.Address;
import dev.holdfast.internal.topology.Shard;
import dev.holdfast.internal.topology.sentinel.View.Member;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** What the sentinels that answer say together. Pure. */
final class Consensus {
  private Consensus() {}

  /**
   * The highest epoch names the primary. In a tie most voices do, and then the current one stays.
   */
  static Optional<View> leading(List<View> views, @Nullable Address current) {
    return views.stream()
        .max(
            Comparator.comparingLong(View::epoch)
                .thenComparingLong(view -> voices(views, view))
                .thenComparing(view -> view.primary().equals(current)));
  }

  static boolean mostCallDown(List<View> views, Address address) {
    return 2 * views.stream().filter(view -> view.callsDown(address)).count() > views.size();
  }

  /** Returns the replicas that most of the primary's sentinels call up and linked to it. */
  static List<Address> readable(List<View> views, Address primary) {
    List<List<Member>> lists = replicaLists(views, primary);
    List<Address> votes =
        lists.stream()
            .flatMap(List::stream)
            .filter(replica -> replica.isUp() && replica.replicating() && replica.linked())
            .map(Member::address)
            .filter(address -> !address.equals(primary))
            .toList();
    return votes.stream()
        .distinct()
        .filter(address -> 2 * votes.stream().filter(address::equals).count() >= lists.size())
        .toList();
  }

  /**
   * Returns the most replicas that any of the primary's sentinels could promote, if one has spoken.
   * That is {@link Shard#UNCOUNTED} if all of them refuse to say.
   *
   * @param former the primary before this one. It is listed as a live replica on trust, and would
   *     stall durable writes until it is found dead, so it counts once it has been seen to
   *     replicate
   */
  static OptionalInt promotable(List<View> views, Address primary, @Nullable Address former) {
    List<List<Member>> lists = replicaLists(views, primary);
    if (lists.isEmpty() && views.stream().anyMatch(view -> view.primary().equals(primary))) {
      return OptionalInt.of(Shard.UNCOUNTED);
    }
    return lists.stream()
        .mapToInt(
            list ->
                (int)
                    list.stream()
                        .filter(
                            replica -> replica.replicating() && !replica.flags().contains("s_down"))
                        .filter(replica -> !replica.address().equals(primary))
                        .filter(replica -> replica.seen() || !replica.address().equals(former))
                        .count())
        .max();
  }

  private static List<List<Member>> replicaLists(List<View> views, Address primary) {
    return views.stream()
        .filter(view -> view.primary().equals(primary))
        .map(View::replicas)
        .filter(Objects::nonNull)
        .toList();
  }

  private static long voices(List<View> views, View like) {
    return views.stream()
        .filter(view -> view.epoch() == like.epoch() && view.primary().equals(like.primary()))
        .count();
  }
}
