package dev.holdfast.internal.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.holdfast.Reply;
import dev.holdfast.ReplyLimits;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RespParserTest {
  private static final ReplyLimits DEFAULTS = ReplyLimits.defaults();
  private static final Reply ONE = new Reply.Int(1);
  private static final int[] PIECES = {1, 3, 1 << 30};

  static Stream<Arguments> values() {
    return Stream.of(
        arguments("+OK\r\n", new Reply.Status("OK")),
        arguments("+NO\r\n", new Reply.Status("NO")),
        arguments("+\r\n", new Reply.Status("")),
        arguments("-ERR no\r\n", new Reply.Failure("ERR no")),
        arguments("!6\r\nERR\r\nx\r\n", new Reply.Failure("ERR\r\nx")),
        arguments(":+1\r\n", ONE),
        arguments(":-9223372036854775808\r\n", new Reply.Int(Long.MIN_VALUE)),
        arguments("$0\r\n\r\n", new Reply.Bulk(new byte[0])),
        arguments("$-1\r\n", new Reply.Null()),
        arguments("*-1\r\n", new Reply.Null()),
        arguments("_\r\n", new Reply.Null()),
        arguments(",1.5e3\r\n", new Reply.Real(1500)),
        arguments(",-inf\r\n", new Reply.Real(Double.NEGATIVE_INFINITY)),
        arguments(",nan\r\n", new Reply.Real(Double.NaN)),
        arguments("#f\r\n", new Reply.Bool(false)),
        arguments("(-18446744073709551616\r\n", new Reply.Big(BigInteger.TWO.pow(64).negate())),
        arguments("=6\r\ntxt:hi\r\n", new Reply.Verbatim("txt", "hi")),
        arguments("%0\r\n", new Reply.Pairs(List.of())),
        arguments(">1\r\n:1\r\n", new Reply.Push(List.of(ONE))),
        arguments("|1\r\n+ttl\r\n*1\r\n:9\r\n:1\r\n", ONE),
        arguments("*1\r\n|0\r\n|1\r\n+a\r\n+b\r\n:1\r\n", new Reply.Array(List.of(ONE))));
  }

  @ParameterizedTest
  @MethodSource("values")
  void readsEachKindOfValue(String wire, Reply expected) {
    for (int piece : PIECES) {
      assertThat(parse(wire, piece, DEFAULTS)).containsExactly(expected);
    }
  }

  @Test
  void onlyAWholeReplyOfValidUtf8IsReadStraightIntoText() {
    RespParser parser = new RespParser(DEFAULTS);
    byte[] invalid = {'$', '1', '\r', '\n', -1, '\r', '\n'};
    assertThat(parser.next(ByteBuffer.wrap("$2\r\né\r\n".getBytes(UTF_8)), true))
        .isEqualTo(new Reply.Status("é"));
    assertThat(parser.next(ByteBuffer.wrap(invalid), true))
        .isEqualTo(new Reply.Bulk(new byte[] {-1}));
    assertThat(parser.next(ByteBuffer.wrap("*1\r\n$1\r\na\r\n".getBytes(UTF_8)), true))
        .isEqualTo(new Reply.Array(List.of(new Reply.Bulk(new byte[] {'a'}))));
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        arguments("HTTP/1.1 400 Bad Request\r\n", "speaks HTTP"),
        arguments("<html>", "speaks HTTP"),
        arguments("\25\3\3\0\2\2\62", "speaks TLS"),
        arguments("SSH-2.0-x", "speaks SSH"),
        arguments("*1\r\n\377", "the byte 0xff"),
        arguments("+OK\n", "CRLF"),
        arguments("+\n", "CRLF"),
        arguments(":\r\n", "64-bit"),
        arguments(":-\r\n", "64-bit"),
        arguments(":9223372036854775808\r\n", "64-bit"),
        arguments("$-2\r\n", "negative"),
        arguments("%-1\r\n", "negative"),
        arguments("$1\r\nab\r\n", "does not end"),
        arguments("$9223372036854775807\r\n", "withMaxStringBytes"),
        arguments("%9223372036854775807\r\n", "withMaxElements"),
        arguments("#x\r\n", "boolean"),
        arguments(",x\r\n", "double"),
        arguments("(x\r\n", "big number"),
        arguments("_x\r\n", "null"),
        arguments("=2\r\nhi\r\n", "format"),
        arguments("*2\r\n>0\r\n", "push"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void namesWhatIsWrong(String wire, String reason) {
    assertMalformed(wire, DEFAULTS, reason);
  }

  static Stream<Arguments> limits() {
    String line = "x".repeat(61) + "\r\n";
    return Stream.of(
        arguments(DEFAULTS.withMaxStringBytes(2), "$2\r\nab\r\n", "$3\r\n", "2", "StringBytes"),
        arguments(DEFAULTS.withMaxElements(2), "*2\r\n_\r\n_\r\n", "*3\r\n", "2", "Elements"),
        arguments(DEFAULTS.withMaxElements(3), "%1\r\n_\r\n_\r\n", "%2\r\n", "3", "Elements"),
        arguments(DEFAULTS.withMaxDepth(2), "*1\r\n*0\r\n", "*1\r\n*1\r\n*0\r\n", "2", "Depth"),
        arguments(DEFAULTS.withMaxLineBytes(64), "+" + line, "+x" + line, "64", "LineBytes"));
  }

  @ParameterizedTest
  @MethodSource("limits")
  void replyAtALimitIsReadAndOneAboveNamesTheSetting(
      ReplyLimits limits, String at, String above, String limit, String setting) {
    for (int piece : PIECES) {
      assertThat(parse(at, piece, limits)).hasSize(1);
    }
    assertMalformed(above, limits, limit + "; raise it with ReplyLimits.withMax" + setting);
  }

  @Test
  void stopsAtTheEndOfOneReply() {
    ByteBuffer in = ByteBuffer.wrap(":1\r\n:2\r\n".getBytes(ISO_8859_1));
    assertThat(new RespParser(DEFAULTS).next(in)).isEqualTo(ONE);
    assertThat(in.remaining()).isEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"+OK\r\n", "+PONG\r\n", "+QUEUED\r\n", "_\r\n", ":-2\r\n", ":1023\r\n"})
  void commonRepliesAreShared(String wire) {
    List<Reply> twice = parse(wire + wire, 100, DEFAULTS);
    assertThat(twice.get(0)).isSameAs(twice.get(1));
  }

  @Test
  void listsCannotBeChanged() {
    List<Reply> list = parse("*1\r\n:1\r\n", 100, DEFAULTS).get(0).asList();
    assertThatThrownBy(() -> list.set(0, ONE)).isInstanceOf(UnsupportedOperationException.class);
    assertThatThrownBy(list::clear).isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void nestingDoesNotUseTheStack() {
    String wire = "*1\r\n".repeat(200_000) + ":1\r\n";
    Reply reply = parse(wire, 4096, DEFAULTS.withMaxDepth(200_000)).get(0);
    for (int i = 0; i < 200_000; i++) {
      reply = reply.asList().get(0);
    }
    assertThat(reply).isEqualTo(ONE);
  }

  @Test
  void valuesThatOutgrowTheirFirstArrayComeWhole() {
    byte[] value = new byte[9_000_001];
    new Random(1).nextBytes(value);
    StringBuilder wire = new StringBuilder("$9000001\r\n" + new String(value, ISO_8859_1) + "\r\n");
    wire.append("+").append("s".repeat(70_000)).append("\r\n*10001\r\n");
    List<Reply> numbers = new ArrayList<>();
    for (int i = 0; i < 10_001; i++) {
      wire.append(':').append(i).append("\r\n");
      numbers.add(new Reply.Int(i));
    }

    List<Reply> replies = parse(wire.toString(), 1460, DEFAULTS);

    assertThat(replies).hasSize(3);
    assertThat(ByteBuffer.wrap(replies.get(0).asBytes())).isEqualTo(ByteBuffer.wrap(value));
    assertThat(replies.get(1).asString()).isEqualTo("s".repeat(70_000));
    assertThat(replies.get(2).asList()).isEqualTo(numbers);
  }

  @Test
  void bigNumberTooLongToConvertQuicklyComesAsItsDigits() {
    String digits = "7".repeat(500_000);
    Reply reply = parse("(" + digits + "\r\n", 4096, DEFAULTS).get(0);
    assertThat(reply).isInstanceOf(Reply.Bulk.class);
    assertThat(reply.asString()).isEqualTo(digits);
  }

  private static void assertMalformed(String wire, ReplyLimits limits, String reason) {
    for (int piece : PIECES) {
      assertThatThrownBy(() -> parse(wire, piece, limits))
          .isInstanceOf(MalformedReply.class)
          .hasMessageContaining(reason);
    }
  }

  private static List<Reply> parse(String wire, int piece, ReplyLimits limits) {
    return Pieces.parse(wire.getBytes(ISO_8859_1), () -> piece, false, limits);
  }
}
