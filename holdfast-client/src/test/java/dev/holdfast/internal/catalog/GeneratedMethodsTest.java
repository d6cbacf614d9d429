package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.BlockingCommands;
import dev.holdfast.Codec;
import dev.holdfast.FutureCommands;
import dev.holdfast.Script;
import dev.holdfast.Taps;
import dev.holdfast.command.GeoPoint;
import dev.holdfast.command.GeoSearchOptions;
import dev.holdfast.command.GeoUnit;
import dev.holdfast.command.MigrateOptions;
import dev.holdfast.command.Range;
import dev.holdfast.command.Scan;
import dev.holdfast.command.XPendingOptions;
import dev.holdfast.command.XTrimOptions;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Runner;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class GeneratedMethodsTest {
  private static final Codecs<String, String> CODECS = new Codecs<>(Codec.STRING, Codec.STRING);
  private static final List<Object> SAMPLES =
      List.of(
          "text",
          Duration.ofSeconds(3),
          Instant.ofEpochSecond(5),
          List.of("element"),
          new byte[] {1},
          Range.all(),
          new GeoPoint(1, 2),
          Script.of("return 1"),
          GeoSearchOptions.ofRadius(1, GeoUnit.M),
          XTrimOptions.ofMaxlen(1),
          XPendingOptions.ofCount(1),
          MigrateOptions.of("127.0.0.1", 1, 0, Duration.ofSeconds(1)));

  private final List<List<String>> sent = new ArrayList<>();
  private final FutureCommands<String, String> future = Taps.future(CODECS, this::keep);
  private final BlockingCommands<String, String> blocking =
      Taps.blocking(
          CODECS,
          new Runner() {
            @Override
            public <T> T run(Command<T> command) {
              keep(command);
              throw new UnsupportedOperationException("There is no server.");
            }
          },
          first -> List.of());

  @Test
  void futureMethodsSendWhatTheBlockingOnesSend() throws Exception {
    for (Method method : commands(BlockingCommands.class)) {
      if (method.getReturnType() != Scan.class) {
        Object[] arguments = samples(method);
        sent.clear();
        assertThatThrownBy(() -> method.invoke(blocking, arguments))
            .hasCauseInstanceOf(UnsupportedOperationException.class);
        FutureCommands.class
            .getMethod(method.getName(), method.getParameterTypes())
            .invoke(future, arguments);
        assertThat(sent).as(method.toString()).hasSize(2).containsOnly(sent.get(0));
      }
    }
  }

  @Test
  void nullArgumentIsRefusedAndNothingIsSent() throws Exception {
    for (Method method : commands(BlockingCommands.class)) {
      for (int i = 0; i < method.getParameterCount(); i++) {
        if (!method.getParameterTypes()[i].isPrimitive()) {
          assertThat(failure(method, i, null))
              .as(method.toString())
              .isInstanceOf(NullPointerException.class);
        }
      }
    }
    assertThat(sent).isEmpty();
  }

  @Test
  void emptyCollectionOrMapIsRefusedWithTheNameOfItsCommand() throws Exception {
    for (Method method : commands(BlockingCommands.class)) {
      List<Class<?>> types = List.of(method.getParameterTypes());
      int index = Math.max(types.indexOf(Collection.class), types.indexOf(Map.class));
      if (index >= 0) {
        assertThat(failure(method, index, types.get(index) == Map.class ? Map.of() : List.of()))
            .as(method.toString())
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageMatching("[A-Z]+ needs at least one \\w+\\.");
      }
    }
    assertThatIllegalArgumentException().isThrownBy(blocking::mget);
    assertThat(sent).isEmpty();
  }

  @Test
  void resultsArePrimitiveUnlessTheyCanBeNull() throws Exception {
    assertThat(BlockingCommands.class.getMethod("set", Object.class, Object.class).getReturnType())
        .isEqualTo(void.class);
    assertThat(BlockingCommands.class.getMethod("incr", Object.class).getReturnType())
        .isEqualTo(long.class);
    Method zrank = BlockingCommands.class.getMethod("zrank", Object.class, Object.class);
    assertThat(zrank.getReturnType()).isEqualTo(Long.class);
    assertThat(zrank.getAnnotatedReturnType().isAnnotationPresent(Nullable.class)).isTrue();
    var get =
        (AnnotatedParameterizedType)
            FutureCommands.class.getMethod("get", Object.class).getAnnotatedReturnType();
    assertThat(get.getAnnotatedActualTypeArguments()[0].isAnnotationPresent(Nullable.class))
        .isTrue();
  }

  @Test
  void genericVarargsGiveCallersNoWarning() {
    assertThat(commands(BlockingCommands.class))
        .filteredOn(method -> method.toGenericString().matches(".*[(,][KV]\\.\\.\\.\\)"))
        .isNotEmpty()
        .allMatch(method -> method.isAnnotationPresent(SafeVarargs.class));
  }

  private Throwable failure(Method method, int index, Object argument) throws Exception {
    Object[] arguments = samples(method);
    arguments[index] = argument;
    try {
      method.invoke(blocking, arguments);
      return null;
    } catch (InvocationTargetException e) {
      return e.getCause();
    }
  }

  private void keep(Command<?> command) {
    sent.add(
        Stream.concat(
                Stream.of(command.name()),
                IntStream.range(0, command.count()).mapToObj(command::text))
            .toList());
  }

  private static List<Method> commands(Class<?> surface) {
    return Arrays.stream(surface.getDeclaredMethods())
        .filter(method -> Modifier.isPublic(method.getModifiers()))
        .toList();
  }

  private static Object[] samples(Method method) throws Exception {
    List<Object> arguments = new ArrayList<>();
    for (Parameter parameter : method.getParameters()) {
      arguments.add(sample(parameter));
    }
    return arguments.toArray();
  }

  private static Object sample(Parameter parameter) throws Exception {
    Class<?> type = parameter.getType();
    if (type.isPrimitive()) {
      return Array.get(Array.newInstance(type, 1), 0);
    }
    if (type.isEnum()) {
      return type.getEnumConstants()[0];
    }
    if (parameter.isVarArgs()) {
      return new String[] {"one", "two"};
    }
    if (type == Map.class) {
      String generic = parameter.getParameterizedType().getTypeName();
      return Map.of(
          "key",
          generic.contains("Number")
              ? 1
              : generic.contains("GeoPoint") ? new GeoPoint(1, 2) : "value");
    }
    Optional<Object> sample = SAMPLES.stream().filter(type::isInstance).findFirst();
    return sample.isPresent() ? sample.get() : type.getMethod("defaults").invoke(null);
  }
}
