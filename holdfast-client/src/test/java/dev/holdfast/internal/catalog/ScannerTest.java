package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Codec;
import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import dev.holdfast.ServerErrorException;
import dev.holdfast.Taps;
import dev.holdfast.command.Scan;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Runner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.Test;

class ScannerTest {
  private final List<String> asked = new ArrayList<>();

  @Test
  void pagesAreFetchedOnlyWhenTheyAreNeeded() {
    Iterator<String> keys = scan(node("a", page("7", "k1", "k2"), page("0", "k3"))).iterator();
    assertThat(asked).isEmpty();
    assertThat(List.of(keys.next(), keys.next())).containsExactly("k1", "k2");
    assertThat(asked).containsExactly("a@0");
    assertThat(keys.next()).isEqualTo("k3");
    assertThatThrownBy(keys::next).isInstanceOf(NoSuchElementException.class);
    assertThat(asked).containsExactly("a@0", "a@7");
  }

  @Test
  void eachNodeIsWalkedToItsEndPastEmptyPagesAndUnsignedCursors() {
    Scan<String> scan =
        scan(
            node("a", page("18446744073709551615"), page("0", "k1")),
            node("b", page("0")),
            node("c", page("0", "k2")));
    assertThat(scan.stream()).containsExactly("k1", "k2");
    assertThat(asked).containsExactly("a@0", "a@18446744073709551615", "b@0", "c@0");
  }

  @Test
  void scanGoesOnFromTheSameCursorAfterAFailure() {
    Iterator<String> keys =
        scan(node("a", page("7", "k1"), new Reply.Failure("BUSY"), page("0", "k2"))).iterator();
    assertThat(keys.next()).isEqualTo("k1");
    assertThatThrownBy(keys::hasNext).isInstanceOf(ServerErrorException.class);
    assertThat(keys.next()).isEqualTo("k2");
    assertThat(asked).containsExactly("a@0", "a@7", "a@7");
  }

  @Test
  void eachIteratorStartsAfresh() {
    Scan<String> scan = scan(node("a", page("7", "k1"), page("0", "k2")));
    assertThat(List.of(scan.iterator().next(), scan.iterator().next())).containsExactly("k1", "k2");
    assertThat(asked).containsExactly("a@0", "a@0");
  }

  private static Scan<String> scan(Runner... nodes) {
    return Taps.blocking(
            new Codecs<>(Codec.STRING, Codec.STRING), nodes[0], first -> List.of(nodes))
        .scan();
  }

  private Runner node(String name, Reply... replies) {
    Iterator<Reply> next = List.of(replies).iterator();
    return new Runner() {
      @Override
      public <T> T run(Command<T> command) {
        asked.add(name + "@" + command.text(0));
        Reply reply = next.next();
        if (reply instanceof Reply.Failure error) {
          throw new ServerErrorException(error.message(), Outcome.NOT_APPLIED, error.code());
        }
        return command.decode(reply);
      }
    };
  }

  private static Reply page(String cursor, String... keys) {
    List<Reply> elements = Arrays.stream(keys).<Reply>map(Reply.Status::new).toList();
    return new Reply.Array(List.of(new Reply.Status(cursor), new Reply.Array(elements)));
  }
}
