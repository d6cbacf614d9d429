package dev.holdfast.sim;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What one client knows of failovers, and the check that no write goes against it. It has two
 * sources: what the sentinels' bytes have told the client, and what the client itself reports.
 */
final class Knowledge implements EventListener {
  /** Runs when the client has just been told of an attempt or a switch. */
  Runnable onNews = () -> {};

  private final World world;
  private final Deployment deployment;

  /** The client may forget what nobody has repeated for this long. */
  private final long memory;

  private final Map<SentinelNode.Attempt, Long> attempts = new LinkedHashMap<>();
  private final Map<SentinelNode, Long> lastEvent = new HashMap<>();
  private int epoch;
  private long epochAt;

  private final Set<Address> replaced = new HashSet<>();
  private boolean holding;

  Knowledge(World world, Deployment deployment, long memory) {
    this.world = world;
    this.deployment = deployment;
    this.memory = memory;
  }

  // ---- What the sentinels have told it

  void event(SentinelNode source, Consumer<Knowledge> lesson) {
    lastEvent.put(source, world.now());
    lesson.accept(this);
  }

  void polled(SentinelNode source, long askedAt, int told, SentinelNode.Attempt live) {
    if (lastEvent.getOrDefault(source, -1L) >= askedAt) {
      return; // The answer may be older than the event, and is rightly asked for again.
    }
    world.countIf(told > epoch, Situation.SWITCH_LEARNED_BY_POLL);
    world.countIf(told < epoch, Situation.STALE_SENTINEL_HEARD);
    switched(told);
    if (live != null) {
      attempting(live);
    }
  }

  void attempting(SentinelNode.Attempt attempt) {
    if (attempts.putIfAbsent(attempt, world.now()) == null) {
      onNews.run();
    }
  }

  void switched(int told) {
    if (told > epoch) {
      epoch = told;
      epochAt = world.now();
      onNews.run();
    }
  }

  /** Returns whether it has heard of an attempt against today's primary that still goes on. */
  boolean knowsOfAttempt() {
    attempts.keySet().removeIf(attempt -> attempt.over || attempt.against < epoch);
    return attempts.entrySet().stream()
        .anyMatch(entry -> entry.getKey().against == epoch && isRecent(entry.getValue()));
  }

  // ---- What it says itself

  @Override
  public void holdStarted(Address primary) {
    world.log(() -> "a client holds its writes to " + primary);
    holding = true;
  }

  @Override
  public void holdEnded(Duration held) {
    world.log(() -> "a client ends its hold");
    holding = false;
  }

  @Override
  public void primaryChanged(Address from, Address to) {
    world.log(() -> "a client turns from " + from + " to " + to);
    world.count(Situation.PRIMARY_CHANGED);
    replaced.add(from);
    replaced.remove(to);
  }

  @Override
  public void messagesTakenOver(String list, int count) {
    world.count(Situation.MESSAGES_TAKEN_OVER);
  }

  @Override
  public void leaseLost(String list) {
    world.count(Situation.LEASE_LOST);
  }

  // ---- The check

  void checkWrite(Sent write) {
    Host target = write.link.host;
    String objection = null;
    if (deployment instanceof SentinelService service) {
      world.countIf(epoch > 0, Situation.WRITE_SENT_AFTER_KNOWN_SWITCH);
      if (holding || replaced.contains(target.address)) {
        objection = "after the client reported a hold or a new primary";
      } else if (service.primaries.lastIndexOf(target) < epoch && isRecent(epochAt)) {
        objection = "after the client was told of epoch " + epoch;
      } else if (target == service.primaries.get(epoch) && knowsOfAttempt()) {
        objection = "after the client was told of an attempt that still goes on";
      }
    } else if (replaced.contains(target.address) && deployment.failovers == 1) {
      objection = "after the client reported its successor";
    }
    if (objection != null) {
      world.fail(Rule.NO_WRITE_TO_OLD_PRIMARY, write.link + " carried " + write + " " + objection);
    }
  }

  private boolean isRecent(long time) {
    return world.now() - time < memory;
  }
}
