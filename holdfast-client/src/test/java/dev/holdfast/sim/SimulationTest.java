package dev.holdfast.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.fuzz.ChildJvm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.ResourceLock;

@ResourceLock("a whole core")
class SimulationTest {
  /** In a JVM of its own, where the client's log can be off. */
  @Test
  void noRandomScheduleBreaksAPromise(@TempDir Path directory) throws Exception {
    List<String> arguments = new ArrayList<>(List.of("-Xmn64m"));
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith("holdfast.sim.")) {
        arguments.add("-D" + name + "=" + System.getProperty(name));
      }
    }
    arguments.add(Simulation.class.getName());

    String output = ChildJvm.run(directory, arguments);

    System.out.print(output);
    assertThat(output).contains(", 0 failures");
  }
}
