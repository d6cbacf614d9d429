package dev.holdfast.internal.topology.sentinel;

import dev.holdfast.Address;
import java.util.List;

/** What sentinels might say. */
final class Views {
  static final Address A = Address.of("a", 1);
  static final Address B = Address.of("b", 2);
  static final Address C = Address.of("c", 3);

  private Views() {}

  static View naming(Address primary, long epoch, View.Member... replicas) {
    return new View(
        epoch, primary, primary, false, false, false, 2, List.of(replicas), List.of(), "");
  }

  static View refusingReplicas(Address primary) {
    return new View(0, primary, primary, false, false, false, 2, null, List.of(), "");
  }

  static View callingDown(Address primary, Address described) {
    return new View(0, primary, described, true, false, false, 2, List.of(), List.of(), "");
  }
}
