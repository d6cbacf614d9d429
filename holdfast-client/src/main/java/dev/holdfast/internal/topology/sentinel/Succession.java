package dev.holdfast.internal.topology.sentinel;

import dev.holdfast.Address;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Who the primary is: the highest epoch that the client has heard of. Owned by the loop. */
final class Succession {
  private final long memory;
  private @Nullable Address primary;
  private long epoch;
  private long vouchedAt;

  /**
   * An epoch that no reachable sentinel has is remembered for {@code memoryNanos}, and no longer.
   */
  Succession(long memoryNanos) {
    this.memory = memoryNanos;
  }

  @Nullable Address primary() {
    return primary;
  }

  /** Returns whether a sentinel with this view speaks of today's primary. */
  boolean isCurrent(@Nullable View view) {
    return view != null && view.epoch() >= epoch;
  }

  /** Takes an event's word, which is ahead of any poll and carries no epoch. */
  void promote(Address successor, long now) {
    primary = successor;
    epoch++;
    vouchedAt = now;
  }

  void follow(Map<Sentinel, View> views, List<Sentinel> all, long now) {
    View leading = Consensus.leading(List.copyOf(views.values()), primary).orElse(null);
    if (leading == null) {
      return;
    }
    if (primary != null && leading.epoch() < epoch) {
      // Either they lag, or their epochs have started again. Only time tells which.
      boolean allHeard = all.stream().allMatch(sentinel -> sentinel.heardAt() > vouchedAt);
      if (!allHeard || now - vouchedAt < memory) {
        return;
      }
    }
    primary = leading.primary();
    epoch = leading.epoch();
    views.forEach(
        (sentinel, view) -> {
          if (view.epoch() == epoch) {
            vouchedAt = Math.max(vouchedAt, sentinel.heardAt());
          }
        });
  }
}
