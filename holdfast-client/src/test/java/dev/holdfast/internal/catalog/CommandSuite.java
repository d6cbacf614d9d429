package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.BlockingCommands;
import dev.holdfast.Codec;
import dev.holdfast.Holdfast;
import dev.holdfast.Taps;
import dev.holdfast.command.ScanOptions;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Harmless;
import dev.holdfast.internal.command.Runner;
import dev.holdfast.testkit.RawConnection;
import dev.holdfast.testkit.RedisServer;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/**
 * Runs every scenario through one kind of view, and notes each method called and command sent. The
 * last tests hold those notes against the API and against the server's own table of commands.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class CommandSuite
    implements StringScenarios,
        KeyScenarios,
        ListScenarios,
        HashAndSetScenarios,
        SortedSetScenarios,
        StreamScenarios,
        ServerScenarios {
  static final int LAST = Integer.MAX_VALUE;

  private static final Pattern NEEDS_REDIS_7 =
      Pattern.compile(
          "(lcs|b?[lz]mpop|[sz]intercard|p?expiretime|sortRo|spublish|evalshaRo|fcall|function).*"
              + "|evalRo\\(String.*|.*(ExpireCondition|BitUnit).*");

  private static final Set<String> DEPRECATED =
      Set.of(
          "georadius",
          "georadius_ro",
          "georadiusbymember",
          "georadiusbymember_ro",
          "stralgo",
          "substr");

  /** Commands on a connection's state, and those for operators or for the server itself. */
  private static final Set<String> NOT_FOR_APPLICATIONS =
      Set.of(
          "asking",
          "readonly",
          "readwrite",
          "select",
          "wait",
          "swapdb",
          "restore-asking",
          "pfdebug",
          "pfselftest",
          "script|debug",
          "script|kill",
          "function|kill",
          "function|stats");

  private final Set<String> called = new HashSet<>();
  private final List<Command<?>> sent = new ArrayList<>();
  private RedisServer server;
  Holdfast client;

  Holdfast.Builder configure(Holdfast.Builder builder) {
    return builder;
  }

  <T> T run(Command<T> command) {
    return Taps.run(client.primary(), command);
  }

  @BeforeAll
  void start() {
    server = RedisServer.start();
    client = configure(Holdfast.builder(server.uri())).build();
  }

  @AfterAll
  void stop() {
    try (RedisServer stopped = server) {
      client.close();
    }
  }

  @BeforeEach
  void empty() {
    server.call("FLUSHALL");
  }

  @Override
  public RedisServer server() {
    return server;
  }

  @Override
  public BlockingCommands<String, String> redis() {
    return redis(Codec.STRING, Codec.STRING);
  }

  @Override
  public <K, V> BlockingCommands<K, V> redis(Codec<K> keys, Codec<V> values) {
    Runner noting =
        new Runner() {
          @Override
          public <T> T run(Command<T> command) {
            note(command);
            return CommandSuite.this.run(command);
          }
        };
    return Taps.blocking(new Codecs<>(keys, values), noting, this::pin);
  }

  @Test
  @Order(LAST)
  void everyOverloadOfEveryCommandWasRun() {
    boolean old = !server.binary().isAtLeast(7, 0);
    Stream<String> missed =
        Arrays.stream(BlockingCommands.class.getDeclaredMethods())
            .filter(method -> Modifier.isPublic(method.getModifiers()))
            .map(
                method ->
                    signature(
                        method.getName(),
                        MethodType.methodType(void.class, method.getParameterTypes())))
            .filter(method -> !called.contains(method))
            .filter(method -> !(old && NEEDS_REDIS_7.matcher(method).matches()));
    assertThat(missed).isEmpty();
  }

  @Test
  @Order(LAST)
  void everyCommandHasTheTraitsAndKeysThatTheServerGivesIt() {
    assertThat(sent).isNotEmpty();
    try (RawConnection connection = server.connect()) {
      Oracle oracle = new Oracle(connection);
      for (Command<?> command : sent) {
        // Where the server has no EVALSHA_RO, the dispatcher sends a script object in another way.
        if (command.source() == null || oracle.knows(command)) {
          assertThat(Oracle.Traits.claimedBy(command))
              .as(command.name())
              .isEqualTo(oracle.traits(command));
        }
        if (Harmless.contains(command)) {
          assertThat(oracle.flags(command)).as(command.name()).doesNotContain("write");
        }
      }
    }
  }

  @Test
  @Order(LAST)
  void everyDataCommandOfTheServerHasATypedMethod() {
    Set<String> typed = new HashSet<>();
    for (Command<?> command : sent) {
      typed.add(command.name().toLowerCase(Locale.ROOT));
      if (command.count() > 0) {
        typed.add((command.name() + "|" + command.text(0)).toLowerCase(Locale.ROOT));
      }
    }
    try (RawConnection connection = server.connect()) {
      Set<String> untyped = new Oracle(connection).dataCommands();
      assertThat(untyped).hasSizeGreaterThan(150);
      List.of(typed, DEPRECATED, NOT_FOR_APPLICATIONS).forEach(untyped::removeAll);
      untyped.removeIf(name -> name.endsWith("|help"));
      assertThat(untyped).isEmpty();
    }
  }

  /** A scan's method has returned by now, so its overload is told from what it sends. */
  private List<Runner> pin(Command<?> first) {
    sent.add(first);
    boolean keyed = first.nextKey(0) == 0;
    MethodType type =
        keyed ? MethodType.methodType(void.class, Object.class) : MethodType.methodType(void.class);
    boolean options = first.count() > (keyed ? 2 : 1);
    called.add(
        signature(
            first.name().toLowerCase(Locale.ROOT),
            options ? type.appendParameterTypes(ScanOptions.class) : type));
    return Taps.pinned(client.primary(), first);
  }

  private void note(Command<?> command) {
    sent.add(command);
    StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
        .forEach(
            frame -> {
              if (frame.getDeclaringClass() == BlockingCommands.class) {
                called.add(signature(frame.getMethodName(), frame.getMethodType()));
              }
            });
  }

  private static String signature(String name, MethodType type) {
    return name + type.changeReturnType(void.class);
  }
}
