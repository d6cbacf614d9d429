package dev.holdfast.internal.resp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.internal.command.Command;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RespWriterTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final List<byte[]> arrays = new ArrayList<>();
  private final RespWriter writer =
      new RespWriter(
          (bytes, offset, length) -> {
            arrays.add(bytes);
            out.write(bytes, offset, length);
          });

  @Test
  void commandsWaitForTheFlushAndGoInOneWrite() {
    writer.command(Command.write("SET").arg("é\r\n").arg(new byte[] {'v'}).arg(""));
    writer.command(Command.read("PING"));
    assertThat(arrays).isEmpty();

    writer.flush();
    writer.flush();

    assertThat(arrays).hasSize(1);
    assertThat(out.toString(UTF_8))
        .isEqualTo("*4\r\n$3\r\nSET\r\n$4\r\né\r\n\r\n$1\r\nv\r\n$0\r\n\r\n*1\r\n$4\r\nPING\r\n");
  }

  @Test
  void everyKindOfArgumentSurvivesTheEndOfTheBuffer() {
    for (int length = 16_200; length < 16_400; length++) {
      String text = "t".repeat(length);
      out.reset();
      writer.array(7);
      writer.bulk(text);
      writer.bulk(Long.MIN_VALUE);
      writer.bulk(0);
      writer.bulk("語");
      writer.bulk(text.getBytes(UTF_8));
      writer.bulk(Long.MAX_VALUE);
      writer.argument(Command.read("ECHO").arg(text + text), 0);
      writer.flush();

      assertThat(out.toString(UTF_8))
          .isEqualTo(
              "*7\r\n" + bulks(text, Long.MIN_VALUE, 0, "語", text, Long.MAX_VALUE, text + text));
    }
  }

  @Test
  void largeArrayGoesToTheSinkWithoutACopy() {
    byte[] large = new byte[100_000];
    writer.bulk(large);
    assertThat(arrays.get(1)).isSameAs(large);
  }

  private static String bulks(Object... values) {
    StringBuilder wire = new StringBuilder();
    for (Object value : values) {
      int length = value.toString().getBytes(UTF_8).length;
      wire.append('$').append(length).append("\r\n").append(value).append("\r\n");
    }
    return wire.toString();
  }
}
