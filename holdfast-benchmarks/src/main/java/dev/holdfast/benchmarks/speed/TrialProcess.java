package dev.holdfast.benchmarks.speed;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The JVM of a {@link Trial}. It idles between its runs, and ends when its input does. */
final class TrialProcess implements AutoCloseable {
  private final String name;
  private final Process process;
  private final BufferedReader in;
  private final Writer out;

  TrialProcess(Path java, List<String> options, Workload workload, Entrant entrant, Target target)
      throws IOException {
    List<String> command = new ArrayList<>(List.of(java.toString(), "-Xms512m", "-Xmx512m"));
    // The first touch of a page is slow, and would fall on whichever client allocates least.
    command.add("-XX:+AlwaysPreTouch");
    command.add("-Dio.netty.transport.noNative=" + !entrant.usesEpoll());
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    if (workload.style == Workload.Style.VIRTUAL_THREADS) {
      command.add("--enable-native-access=ALL-UNNAMED");
    }
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Trial.class.getName()));
    command.addAll(List.of(workload.name(), entrant.name(), target.uri(), target.host()));
    command.addAll(List.of(Integer.toString(target.port()), target.ca()));
    name = entrant.label + " at " + workload.label;
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    in = process.inputReader();
    out = process.outputWriter();
  }

  Sample run(int millis) throws IOException {
    out.write(millis + "\n");
    out.flush();
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      // A profiler may speak too.
      if (!line.isEmpty() && Character.isDigit(line.charAt(0))) {
        return Sample.parse(line);
      }
    }
    throw new IOException(name + " has failed.");
  }

  @Override
  public void close() throws IOException, InterruptedException {
    out.close();
    process.waitFor();
  }
}
