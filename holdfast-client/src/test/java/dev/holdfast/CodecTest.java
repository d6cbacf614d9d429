package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class CodecTest extends OneServer {
  static final Codec<String> LIKE_JSON =
      new Codec<>() {
        @Override
        public byte[] encode(String value) {
          return Codec.STRING.encode(value);
        }

        @Override
        public String decode(byte[] bytes) {
          String text = Codec.STRING.decode(bytes);
          return text.equals("null") ? null : text;
        }
      };

  @Test
  void valueDecodedToNullIsAFailureAndNotAMissingValue() {
    Redis<String, String> view = redis.withCodecs(LIKE_JSON, LIKE_JSON);
    redis.rpush("null", "null");

    assertThatThrownBy(() -> view.keys("*")).isInstanceOf(CodecException.class);
    assertThatThrownBy(() -> view.lpop("null"))
        .isInstanceOfSatisfying(
            CodecException.class, e -> assertThat(e.outcome()).isEqualTo(Outcome.APPLIED))
        .hasMessageContaining("the codec returned null");
    assertThat(view.lpop("null")).isNull();
  }

  @Test
  void messageDecodedToNullFailsAlone() {
    Duration patience = Duration.ofSeconds(30);
    try (Subscription<String, String> news =
        redis.withCodecs(LIKE_JSON, LIKE_JSON).subscribe("news")) {
      redis.publish("news", "null");
      redis.publish("news", "next");

      assertThatThrownBy(() -> news.poll(patience)).isInstanceOf(CodecException.class);
      assertThat(news.poll(patience)).contains(new Message<>("news", "next", null, false));
    }
  }
}
