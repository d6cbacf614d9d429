package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;

import dev.holdfast.Reply;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A node's keys, and the commands on them. Given the same time, a command does the same again. */
final class Store {
  /** A key's value, and the workload's writes that went into it, oldest first. */
  static final class Value {
    String text;
    List<String> list;
    Map<String, Double> scores;
    Map<String, String> fields;
    long expiresAt = Long.MAX_VALUE;
    final List<Execution> history = new ArrayList<>(0);

    String type() {
      return list != null ? "list" : scores != null ? "zset" : fields != null ? "hash" : "string";
    }

    Value copy() {
      Value copy = new Value();
      copy.text = text;
      copy.list = list == null ? null : new ArrayList<>(list);
      copy.scores = scores == null ? null : new LinkedHashMap<>(scores);
      copy.fields = fields == null ? null : new LinkedHashMap<>(fields);
      copy.expiresAt = expiresAt;
      copy.history.addAll(history);
      return copy;
    }
  }

  static final Set<String> WRITES =
      Set.of(
          ("RPUSH LPUSH BLPOP LMOVE BLMOVE LREM INCRBY DEL PEXPIRE ZADD ZREM"
                  + " ZREMRANGEBYSCORE ZREMRANGEBYRANK HSET HDEL LSET LTRIM")
              .split(" "));

  /** Answered for a command that is not modelled. */
  static final Object UNKNOWN = new Object();

  final Map<String, Value> keys = new LinkedHashMap<>();
  private long now;

  Value get(String key) {
    Value value = keys.get(key);
    if (value != null && value.expiresAt <= now) {
      keys.remove(key);
      return null;
    }
    return value;
  }

  List<Execution> history(String key) {
    Value value = keys.get(key);
    return value == null ? List.of() : value.history;
  }

  List<String> list(String key) {
    Value value = get(key);
    return value == null || value.list == null ? List.of() : value.list;
  }

  Value create(String key) {
    Value value = get(key);
    if (value == null) {
      value = new Value();
      keys.put(key, value);
    }
    return value;
  }

  Object run(List<String> command, long time) {
    now = time;
    String name = command.get(0);
    if (command.size() < 2) {
      return UNKNOWN;
    }
    String key = command.get(1);
    return switch (name.charAt(0)) {
      case 'L', 'R', 'B' -> onList(name, key, command);
      case 'Z' -> onSortedSet(name, key, command);
      case 'H' -> onHash(name, key, command);
      default -> onKey(name, key, command);
    };
  }

  private Object onKey(String name, String key, List<String> command) {
    Value value = get(key);
    return switch (name) {
      case "GET" -> {
        // Each read has a key of its own, which holds its name.
        yield key.contains(":echo:") ? key : value == null ? null : value.text;
      }
      case "EXISTS" -> value == null ? 0 : 1;
      case "TYPE" -> new Reply.Status(value == null ? "none" : value.type());
      case "INCRBY" -> {
        long sum = (value == null ? 0 : Long.parseLong(value.text)) + number(command, 2);
        create(key).text = Long.toString(sum);
        yield sum;
      }
      case "DEL" ->
          command.stream().skip(1).filter(k -> get(k) != null && keys.remove(k) != null).count();
      case "PEXPIRE" -> {
        if (value != null) {
          value.expiresAt = now + number(command, 2) * MS;
        }
        yield value == null ? 0 : 1;
      }
      default -> UNKNOWN;
    };
  }

  private Object onList(String name, String key, List<String> command) {
    if (key.endsWith(":text")) {
      return Resp.error("WRONGTYPE Operation against a key holding the wrong kind of value");
    }
    List<String> list = list(key);
    return switch (name) {
      case "RPUSH", "LPUSH" -> {
        command.stream().skip(2).forEach(element -> push(key, element, name.equals("LPUSH")));
        yield list(key).size();
      }
      case "BLPOP" -> list.isEmpty() ? null : List.of(key, take(key, 0));
      case "LMOVE", "BLMOVE" -> {
        if (list.isEmpty()) {
          yield null;
        }
        String moved = take(key, command.get(3).equals("LEFT") ? 0 : list.size() - 1);
        push(command.get(2), moved, command.get(4).equals("LEFT"));
        yield moved;
      }
      case "LLEN" -> list.size();
      case "LINDEX" -> number(command, 2) < list.size() ? list.get((int) number(command, 2)) : null;
      case "LSET" -> {
        list.set((int) number(command, 2), command.get(3));
        yield Resp.OK;
      }
      case "LTRIM" -> {
        // The scripts only ever trim the head.
        for (long i = Math.min(list.size(), number(command, 2)); i > 0; i--) {
          take(key, 0);
        }
        yield command.get(3).equals("-1") ? Resp.OK : UNKNOWN;
      }
      case "LREM" -> {
        int removed = 0;
        for (; removed < number(command, 2) && list.contains(command.get(3)); removed++) {
          take(key, list.indexOf(command.get(3)));
        }
        yield removed;
      }
      default -> UNKNOWN;
    };
  }

  private Object onSortedSet(String name, String key, List<String> command) {
    Value value = get(key);
    Map<String, Double> scores = value == null ? new LinkedHashMap<>() : value.scores;
    int before = scores.size();
    return switch (name) {
      case "ZADD" -> {
        if (command.subList(2, command.size()).equals(List.of("XX", "GT", "-inf", "floor"))) {
          yield 0; // The guard's test for a refusal, which changes nothing.
        }
        boolean onlyNew = command.get(2).equals("NX");
        for (int i = onlyNew ? 3 : 2; i < command.size(); i += 2) {
          scores.merge(
              command.get(i + 1),
              Double.parseDouble(command.get(i)),
              (old, given) -> onlyNew ? old : given);
        }
        create(key).scores = scores;
        yield scores.size() - before;
      }
      case "ZSCORE" -> {
        Double score = scores.get(command.get(2));
        yield score == null ? null : Long.toString(score.longValue());
      }
      case "ZRANGEBYSCORE" -> range(scores, command);
      case "ZCOUNT" -> range(scores, command).size();
      case "ZCARD" -> before;
      case "ZRANGE" -> ranks(scores, command);
      case "ZREM" -> remove(key, scores, command.subList(2, command.size()));
      case "ZREMRANGEBYSCORE" -> remove(key, scores, range(scores, command));
      case "ZREMRANGEBYRANK" -> remove(key, scores, ranks(scores, command));
      default -> UNKNOWN;
    };
  }

  private int remove(String key, Map<String, Double> scores, List<String> members) {
    int before = scores.size();
    members.forEach(scores::remove);
    removeIf(scores.isEmpty(), key);
    return before - scores.size();
  }

  private Object onHash(String name, String key, List<String> command) {
    Value value = get(key);
    Map<String, String> fields = value == null ? new LinkedHashMap<>() : value.fields;
    int before = fields.size();
    return switch (name) {
      case "HGET" -> fields.get(command.get(2));
      case "HSET" -> {
        for (int i = 2; i < command.size(); i += 2) {
          fields.put(command.get(i), command.get(i + 1));
        }
        create(key).fields = fields;
        yield fields.size() - before;
      }
      case "HDEL" -> {
        fields.remove(command.get(2));
        removeIf(fields.isEmpty(), key);
        yield before - fields.size();
      }
      default -> UNKNOWN;
    };
  }

  private void push(String key, String element, boolean left) {
    Value value = create(key);
    if (value.list == null) {
      value.list = new ArrayList<>();
    }
    value.list.add(left ? 0 : value.list.size(), element);
  }

  private String take(String key, int index) {
    String element = list(key).remove(index);
    removeIf(list(key).isEmpty(), key);
    return element;
  }

  private void removeIf(boolean empty, String key) {
    if (empty) {
      keys.remove(key);
    }
  }

  private static List<String> range(Map<String, Double> scores, List<String> command) {
    double least = score(command.get(2));
    double most = score(command.get(3));
    List<String> members = sorted(scores);
    members.removeIf(member -> scores.get(member) < least || scores.get(member) > most);
    return members;
  }

  private static List<String> ranks(Map<String, Double> scores, List<String> command) {
    int end = (int) Math.min(scores.size(), number(command, 3) + 1);
    return sorted(scores).subList((int) number(command, 2), end);
  }

  private static List<String> sorted(Map<String, Double> scores) {
    List<String> members = new ArrayList<>(scores.keySet());
    members.sort(Comparator.<String, Double>comparing(scores::get).thenComparing(member -> member));
    return members;
  }

  private static double score(String text) {
    return Double.parseDouble(text.replace("inf", "Infinity"));
  }

  private static long number(List<String> command, int index) {
    return Long.parseLong(command.get(index));
  }
}
