package dev.holdfast.internal.topology.sentinel;

import dev.holdfast.Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The attempts to replace a primary that the client knows of, one for each sentinel. */
final class Attempts<S> {
  /** {@code carriedAt} is when it began, or when a leader was last seen to carry it on. */
  private record Attempt(Address against, long carriedAt) {}

  private final Map<S, Attempt> attempts = new LinkedHashMap<>();
  private final long maxHold;

  Attempts(long maxHoldNanos) {
    this.maxHold = maxHoldNanos;
  }

  void note(S sentinel, Address against, boolean led, long now) {
    Attempt known = attempts.get(sentinel);
    if (led || known == null || !known.against().equals(against)) {
      attempts.put(sentinel, new Attempt(against, now));
    }
  }

  void end(S sentinel) {
    attempts.remove(sentinel);
  }

  void clear() {
    attempts.clear();
  }

  /** One that nobody carries on lapses, unless the other sentinels call the primary down too. */
  boolean isLive(Address primary, Map<S, View> views, long now) {
    for (Map.Entry<S, Attempt> entry : attempts.entrySet()) {
      Attempt attempt = entry.getValue();
      if (attempt.against().equals(primary)
          && (now - attempt.carriedAt() < maxHold
              || Consensus.mostCallDown(others(views, entry.getKey()), primary))) {
        return true;
      }
    }
    return false;
  }

  private List<View> others(Map<S, View> views, S sentinel) {
    return views.entrySet().stream()
        .filter(entry -> !entry.getKey().equals(sentinel))
        .map(Map.Entry::getValue)
        .toList();
  }
}
