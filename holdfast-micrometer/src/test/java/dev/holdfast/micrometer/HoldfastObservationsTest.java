package dev.holdfast.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Codec;
import dev.holdfast.CodecException;
import dev.holdfast.Holdfast;
import dev.holdfast.testkit.RedisExtension;
import dev.holdfast.testkit.RedisServer;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.SenderContext;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RedisExtension.class)
class HoldfastObservationsTest {
  private static final Codec<Integer> NUMBERS =
      new Codec<>() {
        @Override
        public byte[] encode(Integer value) {
          return value.toString().getBytes(StandardCharsets.UTF_8);
        }

        @Override
        public Integer decode(byte[] bytes) {
          return Integer.valueOf(new String(bytes, StandardCharsets.UTF_8));
        }
      };

  private final ObservationRegistry registry = ObservationRegistry.create();
  private final List<Observation.Context> stopped = new CopyOnWriteArrayList<>();

  @BeforeEach
  void record() {
    registry
        .observationConfig()
        .observationHandler(
            new ObservationHandler<>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return context instanceof SenderContext;
              }

              @Override
              public void onStop(Observation.Context context) {
                stopped.add(context);
              }
            });
  }

  @Test
  void callIsAClientSpanUnderTheCallersObservation(RedisServer server) {
    Observation request = Observation.createNotStarted("request", registry);
    try (Holdfast redis = connect(server)) {
      request.observe(() -> redis.primary().async().incr("orders").join());
    }

    assertThat(stopped).hasSize(1);
    Observation.Context call = stopped.get(0);
    assertThat(call.getName()).isEqualTo("holdfast.command");
    assertThat(call.getContextualName()).isEqualTo("INCR");
    assertThat(call.getParentObservation()).isSameAs(request);
    assertThat(((SenderContext<?>) call).getKind()).isEqualTo(Kind.CLIENT);
    assertThat(value(call, "holdfast.outcome")).isEqualTo("success");
    assertThat(call.getError()).isNull();
  }

  @Test
  void noKeyOrValueReachesATraceThroughAnError(RedisServer server) {
    try (Holdfast redis = connect(server)) {
      redis.primary().set("secret-key", "secret-value");
      String script = "return redis.error_reply(redis.call('GET', KEYS[1]) .. ' x')";
      assertThatThrownBy(() -> redis.primary().call("EVAL", script, 1, "secret-key"))
          .hasMessageContaining("secret-value");
      assertThatThrownBy(() -> redis.primary().call("secret-name", "secret-key"))
          .hasMessageContaining("SECRET-NAME");
      assertThatThrownBy(() -> redis.primary().withCodecs(Codec.STRING, NUMBERS).get("secret-key"))
          .isInstanceOf(CodecException.class)
          .hasStackTraceContaining("secret-value");
    }

    assertThat(stopped.toString()).doesNotContainIgnoringCase("secret");
    assertThat(stopped.subList(1, stopped.size()))
        .allSatisfy(call -> assertThat(call.getError()).hasNoCause().hasNoSuppressedExceptions())
        .map(call -> value(call, "db.operation.name") + ": " + call.getError().getMessage())
        .containsExactlyInAnyOrder(
            "EVAL: ServerError (unknown)", "OTHER: ERR (not_applied)", "GET: Codec (applied)");
  }

  @Test
  void registryWithNoHandlerGetsNoObservation() {
    assertThat(HoldfastObservations.of(ObservationRegistry.create()).callStarted("GET")).isNull();
  }

  private Holdfast connect(RedisServer server) {
    return Holdfast.builder(server.uri()).eventListener(HoldfastObservations.of(registry)).build();
  }

  private static String value(Observation.Context context, String key) {
    return context.getLowCardinalityKeyValue(key).getValue();
  }
}
