package dev.holdfast.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.ResourceLock;

/**
 * Short, seeded runs of Jazzer. For a long one, add {@code -Dfuzz.seconds=120 -Dfuzz.seed=0}, where
 * seed 0 is a random one. An input that fails is left under {@code target/fuzz}.
 */
@ResourceLock("a whole core")
class FuzzTest {
  @Test
  void anyBytesGiveRepliesOrAMalformedReplyWhereverTheyAreCut() throws Exception {
    fuzz(RespTarget.class, "resp");
  }

  @Test
  void anyUriGivesSettingsOrAnErrorThatHidesThePassword() throws Exception {
    fuzz(UriTarget.class, "uri");
  }

  private static void fuzz(Class<?> target, String name) throws Exception {
    Path directory = Files.createDirectories(Path.of("target", "fuzz", name).toAbsolutePath());
    Path dictionary = Path.of(FuzzTest.class.getResource("/fuzz/" + name + ".dict").toURI());
    Integer seconds = Integer.getInteger("fuzz.seconds");
    String output =
        ChildJvm.run(
            directory,
            List.of(
                "-Xmx128m",
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + target.getName(),
                "--instrumentation_includes=dev.holdfast.**",
                "--custom_hook_includes=dev.holdfast.**",
                "-dict=" + dictionary,
                "-max_len=512",
                "-seed=" + Integer.getInteger("fuzz.seed", 1),
                seconds == null ? "-runs=30000" : "-max_total_time=" + seconds));
    assertThat(output).containsPattern("Done [0-9]+ runs");
  }
}
