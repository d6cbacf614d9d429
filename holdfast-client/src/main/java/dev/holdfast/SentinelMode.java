package dev.holdfast;

/** How a client follows its sentinels. */
public enum SentinelMode {
  /**
   * Keeps one connection to each sentinel, sees a failover coming, and holds writes through it. The
   * default.
   */
  WATCH,

  /**
   * Asks the sentinels before each new connection, and hangs up. It spares the sentinels of a large
   * fleet, but cannot see a failover coming: without {@link Durability}, what the old primary
   * acknowledges until the sentinels demote it is lost.
   */
  ON_DEMAND
}
