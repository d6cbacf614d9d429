package dev.holdfast.internal.dispatch;

import dev.holdfast.RetryPolicy;
import dev.holdfast.internal.io.Loop;
import dev.holdfast.internal.topology.Shard;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Where calls wait out a backoff, a hold or a prerequisite. Owned by the loop.
 *
 * <p>One thread's calls to one shard stand in one line, and leave it in the order in which they
 * were made. That keeps their order across retries, and delays no other thread and no other shard.
 */
final class WaitingRoom {
  /** The shard is null for calls that cannot be routed yet. */
  private record Key(Object origin, @Nullable Shard shard, boolean replica) {}

  /** The waiting calls of one key. */
  static final class Line {
    private final Key key;
    private final TreeSet<Call<?>> calls = new TreeSet<>(Comparator.comparingLong(c -> c.order));
    private Loop.Timer timer = Loop.Timer.NONE;
    private boolean nudged;

    private Line(Key key) {
      this.key = key;
    }
  }

  private final Dispatcher dispatcher;
  private final Map<Key, Line> lines = new LinkedHashMap<>();

  WaitingRoom(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  boolean isEmpty() {
    return lines.isEmpty();
  }

  /** Returns whether an earlier call of the same thread is waiting for {@code shard}. */
  boolean isBehindOthers(Call<?> call, @Nullable Shard shard) {
    Line line = lines.isEmpty() ? null : lines.get(key(call, shard));
    return line != null && line.calls.first().order < call.order;
  }

  void park(Call<?> call) {
    leave(call);
    Detour detour = call.detour();
    Shard shard = detour.unrouted ? null : dispatcher.topology.shard(call.slot);
    Line line = lines.computeIfAbsent(key(call, shard), Line::new);
    line.calls.add(call);
    detour.line = line;
    nudge(line);
  }

  void leave(Call<?> call) {
    Line line = call.detour == null ? null : call.detour.line;
    if (line == null) {
      return;
    }
    call.detour().line = null;
    line.calls.remove(call);
    if (line.calls.isEmpty()) {
      line.timer.cancel();
      lines.remove(line.key);
    } else {
      nudge(line);
    }
  }

  /** Looks at the call's line again, because one of its reasons to wait has gone. */
  void nudge(Call<?> call) {
    Line line = call.detour().line;
    if (line != null) {
      nudge(line);
    }
  }

  /** Ends every backoff, and lines the calls up for the shards that they belong to now. */
  void wake() {
    List<Call<?>> all = new ArrayList<>();
    lines.values().forEach(line -> all.addAll(line.calls));
    for (Call<?> call : all) {
      call.detour().notBefore = 0;
      park(call);
    }
  }

  /** Always in a later task: the calls that one fault strikes must all be back in line first. */
  private void nudge(Line line) {
    if (!line.nudged) {
      line.nudged = true;
      dispatcher.loop.execute(
          () -> {
            release(line);
            line.nudged = false;
          });
    }
  }

  private void release(Line line) {
    line.timer.cancel();
    long now = dispatcher.loop.now();
    long lastOrder = 0;
    RetryPolicy served = null;
    while (!line.calls.isEmpty()) {
      Call<?> call = line.calls.first();
      Detour detour = call.detour();
      if (call.isAbandoned()) {
        leave(call);
        continue;
      }
      if (detour.settling || detour.prerequisite != null || call.isHeldAt(line.key.shard())) {
        return;
      }
      // Those behind the first have served its backoff with it, unless it has just failed again.
      boolean again = call.order == lastOrder;
      if (again || (detour.notBefore > now && call.options.retry() != served)) {
        line.timer =
            dispatcher.loop.schedule(Math.max(0, detour.notBefore - now), () -> nudge(line));
        return;
      }
      served = detour.notBefore > 0 ? call.options.retry() : served;
      lastOrder = call.order;
      leave(call);
      detour.notBefore = 0;
      dispatcher.attempt(call);
    }
  }

  private static Key key(Call<?> call, @Nullable Shard shard) {
    Object origin = call.options.isUnordered() ? call : call.origin;
    return new Key(origin, shard, shard != null && call.options.replica());
  }
}
