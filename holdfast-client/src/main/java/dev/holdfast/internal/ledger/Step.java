package dev.holdfast.internal.ledger;

import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.resp.RespWriter;

/** One thing that the guard script does. */
public record Step(Kind kind, Command<?> command) {

  /** How the script treats a step. */
  enum Kind {
    WRITE(0),
    READ(1),
    COUNTER(2),
    PUBLISH(3),
    SCRIPT(4),
    /** Stands in for a step that must now never run. */
    VOID(5);

    private final int code;

    Kind(int code) {
      this.code = code;
    }
  }

  /** Returns how many arguments of the script this takes up. */
  int width() {
    return switch (kind) {
      case VOID -> 1;
      case SCRIPT -> 1 + command.count();
      default -> 2 + command.count();
    };
  }

  void writeTo(RespWriter out) {
    out.bulk(8L * (width() - 1) + kind.code);
    if (kind == Kind.VOID) {
      return;
    }
    // A script's first argument may be its hash, and the guard needs its source.
    out.bulk(kind == Kind.SCRIPT ? Guardable.source(command) : command.name());
    for (int i = kind == Kind.SCRIPT ? 1 : 0; i < command.count(); i++) {
      out.argument(command, i);
    }
  }
}
