package dev.holdfast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;

/**
 * A listener of "jobs" in a JVM of its own. A message's first word says what its handler does. What
 * is handled goes to a file, unbuffered, so that a SIGKILL loses no line.
 */
final class ListenerProcess {
  static final int MAX_ATTEMPTS = 4;

  private final Path directory;
  private final OutputStream handled;
  private final Set<String> failedHere = ConcurrentHashMap.newKeySet();

  private ListenerProcess(Path directory) throws IOException {
    this.directory = directory;
    this.handled =
        Files.newOutputStream(
            directory.resolve("handled"), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  /** Starts one. It ends with this JVM at the latest. */
  static Process start(
      Path directory, String uri, Duration lease, boolean durable, Map<String, String> addresses)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx128m"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.add(ListenerProcess.class.getName());
    command.addAll(List.of(directory.toString(), uri, lease.toString(), String.valueOf(durable)));
    addresses.forEach((from, to) -> command.addAll(List.of(from, to)));
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(directory.resolve("log").toFile()))
        .start();
  }

  /** Returns the messages whose handlers ran to their end, and each start of a deadly one. */
  static List<String> handled(Path directory) throws IOException {
    return Files.readAllLines(directory.resolve("handled"));
  }

  /** Returns the file in which the first process that meets {@code message} puts its id. */
  static Path stalled(Path directory, String message) {
    return directory.resolve(message.replace(' ', '-'));
  }

  public static void main(String[] arguments) throws IOException {
    Map<Address, Address> addresses = new HashMap<>();
    for (int i = 4; i < arguments.length; i += 2) {
      addresses.put(address(arguments[i]), address(arguments[i + 1]));
    }
    Holdfast redis =
        Holdfast.builder(arguments[1])
            .addressMapping(address -> addresses.getOrDefault(address, address))
            .durability(
                Boolean.parseBoolean(arguments[3]) ? Durability.allReplicas(1) : Durability.NONE)
            .build();
    Listener.on(redis.primary(), "jobs")
        .lease(Duration.parse(arguments[2]))
        .concurrency(4)
        .maxAttempts(MAX_ATTEMPTS)
        .backoff(Backoff.constant(ofMillis(50)))
        .build()
        .start(new ListenerProcess(Path.of(arguments[0]))::handle);
    System.in.readAllBytes();
    Runtime.getRuntime().halt(0);
  }

  private void handle(String message) throws IOException, InterruptedException {
    if (message.startsWith("hopeless")
        || (message.startsWith("shaky") && failedHere.add(message))) {
      throw new IOException(message);
    }
    if (message.startsWith("stall") && Files.notExists(stalled(directory, message))) {
      Files.writeString(stalled(directory, message), Long.toString(ProcessHandle.current().pid()));
      new CountDownLatch(1).await();
    }
    if (message.startsWith("slow")) {
      Thread.sleep(500);
    }
    handled.write((message + "\n").getBytes(UTF_8));
    if (message.startsWith("deadly")) {
      Runtime.getRuntime().halt(1);
    }
  }

  private static Address address(String text) {
    int colon = text.lastIndexOf(':');
    return Address.of(text.substring(0, colon), Integer.parseInt(text.substring(colon + 1)));
  }
}
