package dev.holdfast.internal.ledger;

import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Lua;
import dev.holdfast.internal.resp.RespWriter;
import java.util.List;

/**
 * One call of the guard script.
 *
 * @param first the sequence number of the first recorded step. The others follow without a gap
 * @param unit whether the steps belong to one call: then a refusal stops them all
 */
public record GuardScript(Ledger ledger, long first, boolean unit, List<Step> steps) {
  public static final Lua LUA = Lua.load(GuardScript.class, "guard.lua");

  /** The most steps that separate calls put in one script, and so in one record. */
  public static final int MAX_SHARED_STEPS = 256;

  private static final int FIXED_ARGUMENTS = 10;

  public void writeTo(RespWriter out, boolean byHash, int database) {
    int keys = 0;
    int width = 0;
    for (Step step : steps) {
      width += step.width();
      for (int i = step.command().nextKey(0); i >= 0; i = step.command().nextKey(i + 1)) {
        keys++;
      }
    }
    out.array(FIXED_ARGUMENTS + keys + width);
    out.bulk(byHash ? "EVALSHA" : "EVAL");
    out.bulk(byHash ? LUA.sha1() : LUA.source());
    out.bulk(keys + 1L);
    out.bulk(ledger.key());
    for (Step step : steps) {
      Command<?> command = step.command();
      for (int i = command.nextKey(0); i >= 0; i = command.nextKey(i + 1)) {
        out.argument(command, i);
      }
    }
    out.bulk(ledger.floor());
    out.bulk(ledger.lifetimeMillis());
    out.bulk(first);
    out.bulk(first + steps.size() + MAX_SHARED_STEPS);
    out.bulk(unit ? 1 : 0);
    out.bulk(database);
    for (Step step : steps) {
      step.writeTo(out);
    }
  }
}
