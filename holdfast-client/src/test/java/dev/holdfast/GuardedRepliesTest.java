package dev.holdfast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.command.ListEnd;
import dev.holdfast.command.XAddOptions;
import dev.holdfast.testkit.Trap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs the same writes plain, guarded, and guarded with every first reply lost, and compares each
 * result, error code and the data that it leaves.
 */
class GuardedRepliesTest extends WriteRig {
  private static final int MANY = 100_000;

  private record Write(String name, Function<Redis<String, String>, Object> run) {}

  private record Seen(Object result, Map<String, String> data) {}

  @ParameterizedTest(name = "RESP{0}")
  @ValueSource(ints = {2, 3})
  void callGivesWhatThePlainCommandGives(int protocol) throws IOException {
    List<Write> writes = new ArrayList<>();
    for (String line : lines("/ledger/writes.txt")) {
      String[] words = line.split(" ", -1);
      writes.add(call(words[0], Arrays.copyOfRange(words, 1, words.length, Object[].class)));
    }
    byte[] binary = {0, -1, '\r', '\n', -61, 40};
    writes.add(call("RPUSH", binary, binary, ""));
    writes.add(call("LPOP", binary, 2));
    server.call("SET", "dumped", "value");
    writes.add(call("RESTORE", "restored", 0, server.callBinary("DUMP", "dumped")));
    compare(protocol, writes);
  }

  @ParameterizedTest(name = "RESP{0}")
  @ValueSource(ints = {2, 3})
  void expiryOfHashFieldsGivesWhatThePlainCommandGives(int protocol) {
    assumeTrue(
        ((List<?>) server.call("ACL", "CAT", "write")).contains("hexpire"), "From Redis 7.4 on");
    compare(
        protocol,
        List.of(
            call("HSET", "h", "f", "v"),
            call("HEXPIREAT", "h", 4_000_000_000L, "FIELDS", 2, "f", "absent"),
            call("HPERSIST", "h", "FIELDS", 1, "f"),
            call("HPEXPIRE", "h", 0, "FIELDS", 1, "f")));
  }

  @Test
  void comparisonCoversEveryWriteThatTheServerKnows() throws IOException {
    Set<String> missing = new TreeSet<>();
    ((List<?>) server.call("ACL", "CAT", "write")).forEach(name -> missing.add((String) name));
    ((List<?>) server.call("ACL", "CAT", "blocking")).forEach(missing::remove);
    for (String line : lines("/ledger/writes.txt")) {
      String[] words = line.toLowerCase(Locale.ROOT).split(" ", -1);
      missing.remove(words[0]);
      missing.remove(words[0] + "|" + words[Math.min(1, words.length - 1)]);
    }
    missing.removeAll(LaterCommands.NAMES);
    String refusedOrInternal = "flush.*|swapdb|migrate|function.*|restore.*|pfdebug";
    assertThat(missing).allMatch(name -> name.matches(refusedOrInternal));
  }

  @ParameterizedTest(name = "RESP{0}")
  @ValueSource(ints = {2, 3})
  void typedMethodGivesWhatThePlainCommandGives(int protocol) {
    Map<String, String> entry = Map.of("f", "v");
    List<Function<Redis<String, String>, Object>> typed =
        List.of(
            r -> r.getset("s", "né"),
            r -> r.getdel("s"),
            r -> r.getdel("s"),
            r -> r.incrby("n", Long.MAX_VALUE - 1),
            r -> r.incr("n"),
            r -> r.incr("n"),
            r -> r.decrby("m", (1L << 53) + 1),
            r -> r.hincrby("h", "f", Long.MIN_VALUE + 1),
            r -> r.incrbyfloat("d", 0.1),
            r -> r.hset("h", "g", ""),
            r -> r.rpush("l", "a", "", "c"),
            r -> r.lpop("l", 2),
            r -> r.lmove("l", "k", ListEnd.LEFT, ListEnd.RIGHT),
            r -> r.lpop("l", 2),
            r -> r.lpop("h"),
            r -> r.sadd("set", "a"),
            r -> r.spop("set", 5),
            r -> r.spop("set", 5),
            r -> r.zadd("z", Map.of("a", 0.1, "b", 1e300, "c", Double.NEGATIVE_INFINITY)),
            r -> r.zincrby("z", 0.2, "a"),
            r -> r.zpopmin("z"),
            r -> r.zpopmin("z", 5),
            r -> r.zpopmin("z"),
            r -> r.xadd("x", entry, XAddOptions.defaults().id("1-1")),
            r -> done(r, view -> view.xgroupCreate("x", "g", "0")),
            r -> r.xreadgroup("g", "c", Map.of("x", ">")),
            r -> r.xreadgroup("g", "c", Map.of("x", ">")),
            r -> done(r, view -> view.mset(entry)),
            r -> r.withCodecs(Codec.BYTES, Codec.BYTES).append(new byte[] {-1}, new byte[] {0, -2}),
            r -> r.publish("channel", "hello"));
    compare(
        protocol,
        IntStream.range(0, typed.size()).mapToObj(i -> new Write("#" + i, typed.get(i))).toList());
  }

  @ParameterizedTest(name = "RESP{0}")
  @ValueSource(ints = {2, 3})
  void scriptGivesWhatThePlainScriptGives(int protocol) {
    Stream<String> sources =
        Stream.of(
            "redis.call('INCR', KEYS[1])",
            "return redis.call('INCRBY', KEYS[1], ARGV[1])",
            "return {KEYS, ARGV, {}, {1.9, true, false, 'x', {ok = 'FINE'}, {err = 'BAD one'}}}",
            "return {1, nil, 2}",
            "return {-2 ^ 40, 2 ^ 53, -0.5}",
            "return {{double = 0.1}, {map = {a = 1}}, {set = {a = true}}}",
            "redis.call('INCR', KEYS[1]) return cjson.null",
            "return cjson.decode('[1, null, [null, 2]]')",
            "redis.call('INCR', KEYS[1]) return false",
            "redis.call('INCR', KEYS[1]) return redis.call('LPOP', KEYS[1])",
            "redis.call('INCR', KEYS[1]) return redis.pcall('LPOP', KEYS[1])",
            "redis.call('INCR', KEYS[1]) return redis.error_reply('OOM of my own')",
            "return {err = 'lower case'}",
            "error('Broken on purpose')",
            "return undefined",
            "return +",
            "redis.call('SELECT', 3) return redis.call('INCR', KEYS[1])");
    List<Write> writes =
        sources
            .flatMap(
                source ->
                    Stream.of(
                        new Write(source, r -> r.eval(Script.of(source), List.of("n"), 5)),
                        call("EVAL", source, 1, "n", 5)))
            .toList();
    compare(protocol, writes);
  }

  @Test
  void commandWithAHundredThousandArgumentsGivesWhatThePlainOneGives() {
    IntFunction<Object> repeats = i -> i % 70_001;
    compare(
        3,
        List.of(
            huge(repeats, "RPUSH", "k"),
            huge(repeats, "LPUSH", "k"),
            huge(repeats, "SADD", "k"),
            huge(i -> "k", "DEL"),
            huge(repeats, "SADD", "k"),
            huge(repeats, "SREM", "k"),
            huge(repeats, "HSET", "k"),
            huge(repeats, "HDEL", "k"),
            huge(i -> i % 1001, "ZADD", "k", "GT", "CH"),
            huge(i -> i % 1001, "ZREM", "k"),
            huge(repeats, "PFADD", "k"),
            huge(i -> i % 2 == 0 ? i % 20 : i, "MSET"),
            huge(repeats, "EVAL", "return {#ARGV, ARGV[#ARGV]}", 0)));
  }

  @Test
  void whatCannotBeMadeEqualIsRefusedBeforeItIsSent() {
    Redis<String, String> redis = view(Delivery.EXACTLY_ONCE);
    long scripts = runsOf("eval") + runsOf("evalsha");
    List<Write> writes =
        List.of(
            call("FLUSHALL"),
            call("FLUSHDB"),
            call("SWAPDB", 0, 1),
            call("BLPOP", "k", 1),
            call("CONFIG", "SET", "maxmemory", 0),
            call("SCRIPT", "FLUSH"),
            call("FCALL", "f", 0),
            call("MIGRATE", server.host(), server.port(), "k", 1, 1),
            call("BITFIELD", "k", "INCRBY", "i64", 0, 1),
            call("EVALSHA", Script.of("return 1").sha1(), 0),
            call("EVAL", "return 1", 2, "k"),
            call("EVAL", "#!lua\nreturn 1", 0),
            call("EVAL", "redis.setresp(3)", 0),
            huge(i -> i, "MSETNX"),
            huge(i -> i == MANY - 2 ? "no score" : i, "ZADD", "k"),
            huge(i -> i, "HSET", "k", "odd"));
    for (Write write : writes) {
      assertThat(
              assertFails(
                  RefusedCommandException.class, Outcome.NOT_APPLIED, () -> write.run.apply(redis)))
          .hasMessageContaining("EXACTLY_ONCE cannot guard it, because");
    }
    assertThat(runsOf("eval") + runsOf("evalsha")).isEqualTo(scripts);
  }

  private void compare(int protocol, List<Write> writes) {
    Redis<String, String> plain = client(b -> b.resp3(protocol == 3)).primary();
    Redis<String, String> guarded = plain.withDelivery(Delivery.EXACTLY_ONCE);
    List<Seen> expected = run(plain, writes, false);
    List<Seen> first = run(guarded, writes, false);
    List<Seen> replayed = run(guarded, writes, true);
    SoftAssertions softly = new SoftAssertions();
    for (int i = 0; i < writes.size(); i++) {
      String name = writes.get(i).name;
      softly.assertThat(first.get(i)).as("guarded %s", name).isEqualTo(expected.get(i));
      softly.assertThat(replayed.get(i)).as("replayed %s", name).isEqualTo(expected.get(i));
    }
    softly.assertAll();
  }

  private List<Seen> run(Redis<String, String> redis, List<Write> writes, boolean loseReplies) {
    server.call("FLUSHALL");
    warm(redis);
    List<Seen> seen = new ArrayList<>();
    for (Write write : writes) {
      Trap trap = loseReplies ? proxy.loseNextReply(LEDGER) : null;
      seen.add(new Seen(result(redis, write), data()));
      assertThat(trap == null || trap.hasSprung()).as("%s was guarded", write.name).isTrue();
    }
    return seen;
  }

  private static Object result(Redis<String, String> redis, Write write) {
    try {
      return write.run.apply(redis);
    } catch (ServerErrorException e) {
      return e.outcome() + " " + e.code();
    } catch (OutcomeUnknownException e) {
      return e.outcome() + " " + ((ServerErrorException) e.getCause()).code();
    }
  }

  /** Returns each key's digest, which covers whether it expires. */
  private Map<String, String> data() {
    Map<String, String> data = new TreeMap<>();
    List<Object> digest = new ArrayList<>(List.of("DEBUG", "DIGEST-VALUE"));
    try (var raw = server.connect()) {
      List<?> keys = (List<?>) raw.callBinary("KEYS", "*");
      digest.addAll(keys);
      List<?> digests = (List<?>) raw.call(digest.toArray());
      for (int i = 0; i < keys.size(); i++) {
        data.put(new String((byte[]) keys.get(i), UTF_8), (String) digests.get(i));
      }
    }
    data.keySet().removeIf(key -> key.startsWith(LEDGER));
    return data;
  }

  private static Object done(Redis<String, String> redis, Consumer<Redis<String, String>> write) {
    write.accept(redis);
    return "done";
  }

  private static Write call(String command, Object... arguments) {
    String name = command + Stream.of(arguments).limit(12).toList();
    return new Write(name, redis -> redis.call(command, arguments));
  }

  private static Write huge(IntFunction<Object> argument, String command, Object... fixed) {
    Stream<Object> rest = IntStream.range(0, MANY).mapToObj(argument);
    return call(command, Stream.concat(Stream.of(fixed), rest).toArray());
  }
}
