package dev.holdfast.sim;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Lua;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.luaj.vm2.Globals;
import org.luaj.vm2.LuaError;
import org.luaj.vm2.LuaTable;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;
import org.luaj.vm2.compiler.LuaC;
import org.luaj.vm2.lib.BaseLib;
import org.luaj.vm2.lib.MathLib;
import org.luaj.vm2.lib.PackageLib;
import org.luaj.vm2.lib.StringLib;
import org.luaj.vm2.lib.TableLib;
import org.luaj.vm2.lib.VarArgFunction;

/**
 * Runs scripts on LuaJ, with the parts of Redis's Lua that the client uses. Each is compiled once
 * for all schedules.
 */
final class LuaScripts {
  private final Globals globals = new Globals();
  private final Map<String, LuaValue> compiled = new HashMap<>();
  private final Map<String, String> hashes = new HashMap<>();

  /** Stands in for MessagePack: a packed string is an index into this. */
  private final List<Varargs> packed = new ArrayList<>();

  private Function<List<String>, Object> server;

  LuaScripts() {
    List.of(new BaseLib(), new PackageLib(), new TableLib(), new StringLib(), new MathLib())
        .forEach(globals::load);
    LuaC.install(globals);
    LuaTable redis = new LuaTable();
    redis.set("REDIS_VERSION", "7.0.15");
    redis.set("pcall", function(arguments -> toLua(call(arguments))));
    redis.set("call", function(this::callOrRaise));
    redis.set("sha1hex", function(text -> LuaValue.valueOf(Lua.sha1(text.checkjstring(1)))));
    globals.set("redis", redis);
    globals.get("string").set("format", function(LuaScripts::format));
    LuaTable cmsgpack = new LuaTable();
    cmsgpack.set("pack", function(this::pack));
    cmsgpack.set("unpack", function(arguments -> packed.get(arguments.checkint(1))));
    globals.set("cmsgpack", cmsgpack);
    globals.set("unpack", globals.get("table").get("unpack"));
    globals.set("loadstring", function(arguments -> compile(arguments.checkjstring(1))));
  }

  /** Forgets the records of the last schedule. */
  void reset() {
    packed.clear();
  }

  String sha1(String source) {
    return hashes.computeIfAbsent(source, Lua::sha1);
  }

  Object run(
      String source, List<String> keys, List<String> args, Function<List<String>, Object> calls) {
    server = calls;
    globals.set("KEYS", toLua(keys));
    globals.set("ARGV", toLua(args));
    try {
      return fromLua(compile(source).call());
    } catch (LuaError e) {
      LuaValue raised = e.getMessageObject();
      return raised != null && raised.istable()
          ? fromLua(raised)
          : Resp.error("ERR user_script: " + e.getMessage().replace('\n', ' '));
    }
  }

  private LuaValue compile(String source) {
    return compiled.computeIfAbsent(source, text -> globals.load(text, "script"));
  }

  private Varargs pack(Varargs arguments) {
    LuaValue[] values = new LuaValue[arguments.narg()];
    Arrays.setAll(values, i -> arguments.arg(i + 1));
    packed.add(LuaValue.varargsOf(values));
    return LuaValue.valueOf(Integer.toString(packed.size() - 1));
  }

  private Varargs callOrRaise(Varargs arguments) {
    Object reply = call(arguments);
    if (reply instanceof Reply.Failure) {
      throw new LuaError(toLua(reply));
    }
    return toLua(reply);
  }

  private Object call(Varargs arguments) {
    List<String> command = new ArrayList<>();
    for (int i = 1; i <= arguments.narg(); i++) {
      command.add(arguments.checkjstring(i));
    }
    return server.apply(command);
  }

  /** LuaJ's own ignores widths and precisions. The scripts format only text and whole numbers. */
  private static Varargs format(Varargs arguments) {
    String pattern = arguments.checkjstring(1);
    StringBuilder out = new StringBuilder();
    int next = 2;
    for (int i = 0; i < pattern.length(); i++) {
      if (pattern.charAt(i) == '%') {
        int start = ++i;
        while (!Character.isLetter(pattern.charAt(i))) {
          i++;
        }
        String text = arguments.checkjstring(next++);
        int width = pattern.charAt(start) == '0' ? Integer.parseInt(pattern, start, i, 10) : 0;
        out.append("0".repeat(Math.max(0, width - text.length()))).append(text);
      } else {
        out.append(pattern.charAt(i));
      }
    }
    return LuaValue.valueOf(out.toString());
  }

  private static LuaValue toLua(Object reply) {
    if (reply == null) {
      return LuaValue.FALSE;
    } else if (reply instanceof String text) {
      return LuaValue.valueOf(text);
    } else if (reply instanceof Number number) {
      return LuaValue.valueOf(number.doubleValue());
    }
    LuaTable table = new LuaTable();
    if (reply instanceof Reply.Status status) {
      table.set("ok", status.text());
    } else if (reply instanceof Reply.Failure failure) {
      table.set("err", failure.message());
    } else {
      List<?> parts = (List<?>) reply;
      table.presize(parts.size());
      for (int i = 0; i < parts.size(); i++) {
        table.set(i + 1, toLua(parts.get(i)));
      }
    }
    return table;
  }

  private static Object fromLua(LuaValue value) {
    return switch (value.type()) {
      case LuaValue.TNUMBER -> value.tolong();
      case LuaValue.TSTRING -> value.tojstring();
      case LuaValue.TTABLE -> fromTable(value);
      default -> value.toboolean() ? 1 : null;
    };
  }

  private static Object fromTable(LuaValue table) {
    if (!table.get("err").isnil()) {
      return Resp.error(table.get("err").tojstring());
    }
    if (!table.get("ok").isnil()) {
      return new Reply.Status(table.get("ok").tojstring());
    }
    List<Object> parts = new ArrayList<>();
    for (int i = 1; !table.get(i).isnil(); i++) {
      parts.add(fromLua(table.get(i)));
    }
    return parts;
  }

  private static LuaValue function(Function<Varargs, Varargs> body) {
    return new VarArgFunction() {
      @Override
      public Varargs invoke(Varargs arguments) {
        return body.apply(arguments);
      }
    };
  }
}
