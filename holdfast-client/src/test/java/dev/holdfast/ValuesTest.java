package dev.holdfast;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ValuesTest {
  private final CodecException failure = new CodecException("odd", Outcome.APPLIED, null);

  @Test
  void messagesAreEqualByEveryPartAndBytesByContent() {
    assertThat(new Message<>("c", new byte[] {1}, null, false))
        .isEqualTo(new Message<>("c", new byte[] {1}, null, false))
        .hasSameHashCodeAs(new Message<>("c", new byte[] {1}, null, false))
        .isNotIn(
            new Message<>("d", new byte[] {1}, null, false),
            new Message<>("c", new byte[] {2}, null, false),
            new Message<>("c", new byte[] {1}, "*", false),
            new Message<>("c", new byte[] {1}, null, true));
  }

  @Test
  void socketOptionsAreEqualByEverySetting() {
    SocketOptions base = SocketOptions.defaults();
    assertThat(base.withKeepAlive(true))
        .isEqualTo(base)
        .hasSameHashCodeAs(base)
        .isNotIn(
            base.withConnectTimeout(ofSeconds(9)),
            base.withHealthCheck(ofSeconds(9)),
            base.withSilentDropDetection(false),
            base.withKeepAlive(ofSeconds(1), ofSeconds(3), 9),
            base.withTcpNoDelay(false));
  }

  @Test
  void replyLimitsAreEqualByEveryLimit() {
    ReplyLimits base = ReplyLimits.defaults();
    assertThat(base.withMaxDepth(base.maxDepth()))
        .isEqualTo(base)
        .hasSameHashCodeAs(base)
        .isNotIn(
            base.withMaxStringBytes(99),
            base.withMaxElements(99),
            base.withMaxDepth(99),
            base.withMaxLineBytes(99));
  }

  @Test
  void deserializedBatchExceptionHasItsFailuresAndNoResults() throws Exception {
    BatchException copy =
        (BatchException)
            copyOf(
                new BatchException(
                    Outcome.APPLIED,
                    Arrays.asList(new Object(), null),
                    Arrays.asList(null, failure)));

    assertThat(copy.results()).isEmpty();
    assertThat(copy.failures()).containsExactly(null, copy.getCause());
  }

  @Test
  void deserializedSplitWriteExceptionHasItsKeys() throws Exception {
    Map<Outcome, List<byte[]>> keys = Map.of(Outcome.APPLIED, List.of(new byte[] {'k'}));
    SplitWriteException copy =
        (SplitWriteException)
            copyOf(new SplitWriteException("split", Outcome.PARTLY_APPLIED, keys, failure));

    assertThat(copy.keys(Outcome.APPLIED, Codec.STRING)).containsExactly("k");
    assertThat(copy.keys(Outcome.UNKNOWN, Codec.STRING)).isEmpty();
  }

  private static Object copyOf(Object original) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(original);
    }
    return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }
}
