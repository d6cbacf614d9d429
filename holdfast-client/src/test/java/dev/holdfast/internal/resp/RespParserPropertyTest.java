package dev.holdfast.internal.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Reply;
import dev.holdfast.ReplyLimits;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class RespParserPropertyTest {
  /** A reply with its bytes, one to a char. */
  record Sample(Reply reply, String wire) {}

  @Property(tries = 1000, seed = "1")
  void anyRepliesCutAnywhereParseTheSame(
      @ForAll("streams") List<Sample> samples,
      @ForAll @IntRange(min = 1, max = 200) int longestPiece,
      @ForAll Random cuts,
      @ForAll boolean direct) {
    byte[] wire = wireOf(samples).getBytes(ISO_8859_1);

    assertThat(
            Pieces.parse(
                wire, () -> 1 + cuts.nextInt(longestPiece), direct, ReplyLimits.defaults()))
        .isEqualTo(repliesOf(samples));
  }

  @Provide
  Arbitrary<List<Sample>> streams() {
    Arbitrary<Sample> value = values(3);
    Arbitrary<Sample> push = aggregates('>', value, Reply.Push::new);
    return Arbitraries.oneOf(List.of(value, value, push)).list().ofMaxSize(5);
  }

  private static Arbitrary<Sample> values(int depth) {
    if (depth == 0) {
      return scalars();
    }
    Arbitrary<Sample> inner = values(depth - 1);
    Arbitrary<Sample> described =
        Combinators.combine(aggregates('|', inner, Reply.Pairs::new), inner)
            .as((attributes, value) -> new Sample(value.reply, attributes.wire + value.wire));
    return Arbitraries.oneOf(
        List.of(
            scalars(),
            aggregates('*', inner, Reply.Array::new),
            aggregates('~', inner, Reply.Members::new),
            aggregates('%', inner, Reply.Pairs::new),
            described));
  }

  private static Arbitrary<Sample> aggregates(
      char type, Arbitrary<Sample> element, Function<List<Reply>, Reply> make) {
    int width = type == '%' || type == '|' ? 2 : 1;
    return element
        .list()
        .ofMaxSize(4)
        .map(
            drawn -> {
              int count = drawn.size() / width;
              List<Sample> kept = drawn.subList(0, count * width);
              return new Sample(
                  make.apply(repliesOf(kept)), "" + type + count + "\r\n" + wireOf(kept));
            });
  }

  private static Arbitrary<Sample> scalars() {
    Arbitrary<String> text = Arbitraries.strings().withChars("OKab $*é語").ofMaxLength(12);
    Arbitrary<String> binary = Arbitraries.strings().withChars("\r\n\0\377$*1a").ofMaxLength(40);
    BigInteger huge = BigInteger.TEN.pow(40);
    return Arbitraries.oneOf(
        List.of(
            Arbitraries.of("_", "$-1", "*-1").map(s -> line(new Reply.Null(), s)),
            Arbitraries.of(true, false).map(b -> line(new Reply.Bool(b), b ? "#t" : "#f")),
            Arbitraries.longs().map(n -> line(new Reply.Int(n), ":" + n)),
            Arbitraries.doubles().map(n -> line(new Reply.Real(n), "," + n)),
            Arbitraries.bigIntegers()
                .between(huge.negate(), huge)
                .map(n -> line(new Reply.Big(n), "(" + n)),
            text.map(s -> line(new Reply.Status(s), "+" + utf8(s))),
            text.map(s -> line(new Reply.Failure(s), "-" + utf8(s))),
            text.map(s -> string(new Reply.Failure(s), "!", utf8(s))),
            text.map(s -> string(new Reply.Verbatim("txt", s), "=", "txt:" + utf8(s))),
            binary.map(s -> string(new Reply.Bulk(s.getBytes(ISO_8859_1)), "$", s))));
  }

  private static Sample line(Reply reply, String line) {
    return new Sample(reply, line + "\r\n");
  }

  private static Sample string(Reply reply, String type, String bytes) {
    return line(reply, type + bytes.length() + "\r\n" + bytes);
  }

  private static String utf8(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  private static String wireOf(List<Sample> samples) {
    return samples.stream().map(Sample::wire).collect(joining());
  }

  private static List<Reply> repliesOf(List<Sample> samples) {
    return samples.stream().map(Sample::reply).toList();
  }
}
