package dev.holdfast.internal.topology.sentinel;

import dev.holdfast.Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The attempts to replace a primary that the client knows of, one for each sentinel. */
final class Attempts<S> {
  private record Attempt(Address against, long lapsesAt) {}

  private final Map<S, Attempt> attempts = new LinkedHashMap<>();
  private final long maxHold;
  private final long maxLedHold;

  Attempts(long maxHoldNanos, long leaderTrustNanos) {
    this.maxHold = maxHoldNanos;
    this.maxLedHold = Math.max(maxHoldNanos, leaderTrustNanos);
  }

  /** Takes a new attempt, also if the end of that sentinel's last one was missed. */
  void begin(S sentinel, Address against, long now) {
    attempts.put(sentinel, new Attempt(against, now + maxHold));
  }

  /** Takes the sight of an attempt. Only one that is {@code led} gains time by being seen again. */
  void note(S sentinel, Address against, boolean led, long now) {
    Attempt known = attempts.get(sentinel);
    if (led) {
      attempts.put(sentinel, new Attempt(against, now + maxLedHold));
    } else if (known == null || !known.against().equals(against)) {
      begin(sentinel, against, now);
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
          && (now < attempt.lapsesAt()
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
