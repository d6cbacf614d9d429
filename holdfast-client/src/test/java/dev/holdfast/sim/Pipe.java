package dev.holdfast.sim;

import java.util.ArrayDeque;
import java.util.function.LongSupplier;

/** One direction of a connection: what goes in comes out later, in order, or not at all. */
final class Pipe {
  private record Parcel(long due, Runnable arrival) {}

  private final World world;
  private final LongSupplier blockedUntil;
  private final ArrayDeque<Parcel> parcels = new ArrayDeque<>();
  private long stalledUntil;
  private boolean broken;
  private boolean moving;

  Pipe(World world, LongSupplier blockedUntil) {
    this.world = world;
    this.blockedUntil = blockedUntil;
  }

  void send(long latency, Runnable arrival) {
    if (!broken) {
      parcels.add(new Parcel(world.now() + latency, arrival));
      if (!moving) {
        moving = true;
        world.after(latency, this::deliver);
      }
    }
  }

  void stall(long nanos) {
    stalledUntil = Math.max(stalledUntil, world.now() + nanos);
  }

  /** Loses what is on its way, and all that follows. */
  void sever() {
    broken = true;
    parcels.clear();
  }

  private void deliver() {
    while (!parcels.isEmpty()) {
      long due = Math.max(parcels.peek().due(), Math.max(stalledUntil, blockedUntil.getAsLong()));
      if (due > world.now()) {
        world.at(due, this::deliver);
        return;
      }
      parcels.remove().arrival().run();
    }
    moving = false;
  }
}
