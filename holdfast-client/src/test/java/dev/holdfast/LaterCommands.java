package dev.holdfast;

import java.util.Set;

/** Data commands from after Redis 7.0. They have no typed method, and go through {@code call}. */
public final class LaterCommands {
  public static final Set<String> NAMES =
      Set.of(
          "hexpire",
          "hexpireat",
          "hexpiretime",
          "hpersist",
          "hpexpire",
          "hpexpireat",
          "hpexpiretime",
          "hpttl",
          "httl",
          "script|show");

  private LaterCommands() {}
}
