package dev.holdfast.fuzz;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ReplyLimits;
import dev.holdfast.internal.resp.MalformedReply;
import dev.holdfast.internal.resp.RespParser;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SmallHeapTest {
  @Test
  void brokenPeerGetsAClearErrorOrIsWaitedForIn64Megabytes(@TempDir Path directory)
      throws Exception {
    String output = ChildJvm.run(directory, List.of("-Xmx64m", Peers.class.getName()));

    assertThat(output.lines().filter(line -> line.startsWith("=> ")))
        .satisfiesExactly(
            announcedString -> assertThat(announcedString).endsWith("waiting"),
            announcedCounts -> assertThat(announcedCounts).endsWith("waiting"),
            endlessLine -> assertThat(endlessLine).endsWith("withMaxLineBytes"),
            endlessNesting -> assertThat(endlessNesting).endsWith("withMaxDepth"),
            endlessString -> assertThat(endlessString).endsWith("does not fit in the heap"),
            endlessArray -> assertThat(endlessArray).endsWith("does not fit in the heap"),
            endlessStrings -> assertThat(endlessStrings).endsWith("does not fit in the heap"));
  }

  static final class Peers {
    private Peers() {}

    public static void main(String[] arguments) {
      feed("$1000000000\r\n", "x", 1);
      feed("", "*99999999\r\n", 500);
      feed("+", "x".repeat(1000), Integer.MAX_VALUE);
      feed("", "*99999999\r\n", Integer.MAX_VALUE);
      feed("$1000000000\r\n", "x".repeat(65_536), Integer.MAX_VALUE);
      feed("*99999999\r\n", ":1\r\n".repeat(1000), Integer.MAX_VALUE);
      feed("*99999999\r\n", "$1000\r\n" + "x".repeat(1000) + "\r\n", Integer.MAX_VALUE);
    }

    private static void feed(String head, String repeated, int times) {
      RespParser parser = new RespParser(ReplyLimits.defaults());
      ByteBuffer piece = ByteBuffer.wrap(repeated.getBytes(US_ASCII));
      try {
        parser.next(ByteBuffer.wrap(head.getBytes(US_ASCII)));
        for (int i = 0; i < times; i++) {
          parser.next(piece.rewind());
        }
        System.out.println("=> waiting");
      } catch (MalformedReply e) {
        System.out.println("=> " + e.getMessage());
      }
    }
  }
}
