package dev.holdfast.internal.dispatch;

import java.util.ArrayList;
import java.util.List;

/** Finds what a dispatcher still holds when all of its calls have ended. */
public final class Leaks {
  private Leaks() {}

  /** Returns a description of each leak. */
  public static List<String> of(Dispatcher dispatcher, List<Integer> slots) {
    List<String> leaks = new ArrayList<>();
    if (!dispatcher.room.isEmpty()) {
      leaks.add("a line in the waiting room");
    }
    dispatcher.deadlines.find(call -> true).forEach(call -> leaks.add(call.command.name()));
    slots.stream()
        .map(slot -> dispatcher.topology.shard(slot).budget())
        .distinct()
        .map(Object::toString)
        .filter(used -> !used.startsWith("0 calls") || !used.contains(" of 0 bytes"))
        .forEach(leaks::add);
    return leaks;
  }
}
