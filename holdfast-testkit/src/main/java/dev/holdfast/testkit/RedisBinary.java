package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A {@code redis-server} or {@code valkey-server} program, 6.2 or later, and what it can do.
 * Immutable and thread-safe.
 *
 * <pre>{@code
 * assumeTrue(RedisBinary.get().isAtLeast(7, 0));
 * }</pre>
 */
public final class RedisBinary {
  private static final String VARIABLE = "HOLDFAST_REDIS_SERVER";
  private static final Pattern VERSION = Pattern.compile("v=((\\d+)\\.(\\d+)\\S*)");

  private static @Nullable RedisBinary chosen;
  private static @Nullable RedisBinary embedded;

  private final Path path;
  private final String product;
  private final String version;
  private final int major;
  private final int minor;
  private final boolean tls;

  private RedisBinary(Path path) {
    this.path = path;
    String banner = run(path, "--version");
    Matcher matcher = VERSION.matcher(banner);
    if (!matcher.find()) {
      throw new IllegalArgumentException(path + " did not give a Redis version: " + banner.strip());
    }
    product = banner.startsWith("Valkey") ? "Valkey" : "Redis";
    version = matcher.group(1);
    major = Integer.parseInt(matcher.group(2));
    minor = Integer.parseInt(matcher.group(3));
    // Reading the options stops at the first unknown one, so nothing is started.
    tls = run(path, "--port", "0", "--tls-port", "0", "--end-of-probe", "1").contains("of-probe");
  }

  /**
   * The program that servers use by default: the path in the environment variable {@code
   * HOLDFAST_REDIS_SERVER} (or the word {@code embedded}), else {@code redis-server} on the PATH,
   * else the {@linkplain #embedded() embedded} one.
   *
   * @throws IllegalArgumentException if the variable names something that is not a Redis server
   */
  public static synchronized RedisBinary get() {
    if (chosen == null) {
      chosen = choose(System.getenv(VARIABLE), System.getenv("PATH"));
    }
    return chosen;
  }

  /** The Redis 6.2 that comes with the kit, for Linux and macOS. */
  public static synchronized RedisBinary embedded() {
    if (embedded == null) {
      embedded = of(unpack(embeddedName()));
    }
    return embedded;
  }

  /**
   * The program at this path.
   *
   * @throws IllegalArgumentException if it is not a Redis server of version 6.2 or later
   */
  public static RedisBinary of(Path path) {
    if (!isProgram(path)) {
      throw new IllegalArgumentException(path + " is not an executable file");
    }
    RedisBinary binary = new RedisBinary(path.toAbsolutePath());
    if (!binary.isAtLeast(6, 2)) {
      throw new IllegalArgumentException(
          binary + " is older than 6.2. Set " + VARIABLE + " to a newer one, or to 'embedded'.");
    }
    return binary;
  }

  /** Where the program is. */
  public Path path() {
    return path;
  }

  /** What it calls itself: {@code Redis} or {@code Valkey}. */
  public String product() {
    return product;
  }

  /** Its version, such as {@code 7.0.15}. */
  public String version() {
    return version;
  }

  /** Whether its version is this one or a later one. */
  public boolean isAtLeast(int major, int minor) {
    return this.major > major || (this.major == major && this.minor >= minor);
  }

  /** Whether it was built with TLS. */
  public boolean supportsTls() {
    return tls;
  }

  @Override
  public String toString() {
    return path + " (" + version + ")";
  }

  static RedisBinary choose(@Nullable String setting, @Nullable String searchPath) {
    if (setting != null && !setting.isBlank()) {
      try {
        return setting.equals("embedded") ? embedded() : of(Path.of(setting));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(VARIABLE + ": " + e.getMessage(), e);
      }
    }
    if (searchPath != null) {
      for (String directory : searchPath.split(File.pathSeparator, -1)) {
        Path candidate = Path.of(directory, "redis-server");
        if (!directory.isEmpty() && isProgram(candidate)) {
          return of(candidate);
        }
      }
    }
    return embedded();
  }

  private static boolean isProgram(Path path) {
    return Files.isRegularFile(path) && Files.isExecutable(path);
  }

  private static String embeddedName() {
    String os = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    String platform = (os.startsWith("mac") ? "mac" : os) + " " + System.getProperty("os.arch");
    return switch (platform) {
      case "linux amd64" -> "redis-server-6.2.6-v5-linux-amd64";
      case "linux aarch64" -> "redis-server-6.2.7-linux-arm64";
      case "linux i386", "linux x86" -> "redis-server-6.2.7-linux-386";
      case "mac x86_64" -> "redis-server-6.2.6-v5-darwin-amd64";
      case "mac aarch64" -> "redis-server-6.2.6-v5-darwin-arm64";
      default ->
          throw new IllegalStateException(
              "No redis-server is embedded for " + platform + ". Set " + VARIABLE + " to one.");
    };
  }

  private static Path unpack(String name) {
    Path file = Janitor.get().newDirectory().resolve("redis-server");
    try (InputStream in = RedisBinary.class.getClassLoader().getResourceAsStream(name)) {
      if (in == null) {
        throw new IllegalStateException(
            "com.github.codemonstur:embedded-redis is missing. Add it, or set " + VARIABLE + ".");
      }
      Files.copy(in, file);
      return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot unpack the embedded redis-server to " + file, e);
    }
  }

  private static String run(Path program, String... arguments) {
    List<String> command = new ArrayList<>(List.of(program.toString()));
    command.addAll(List.of(arguments));
    try {
      Process process = Janitor.get().start(new ProcessBuilder(command).redirectErrorStream(true));
      process.getOutputStream().close();
      try (InputStream output = process.getInputStream()) {
        return new String(output.readAllBytes(), UTF_8);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot run " + program, e);
    }
  }
}
