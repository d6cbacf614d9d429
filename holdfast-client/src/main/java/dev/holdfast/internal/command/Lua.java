package dev.holdfast.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** One of the client's own scripts. */
public record Lua(String source, String sha1) {

  /** Loads the resource beside {@code owner}, less its indentation and its lines of comment. */
  public static Lua load(Class<?> owner, String name) {
    try (InputStream in = requireNonNull(owner.getResourceAsStream(name), name)) {
      String source =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .map(String::strip)
              .filter(line -> !line.isEmpty() && !line.startsWith("--"))
              .collect(joining("\n"));
      return new Lua(source, sha1(source));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String sha1(String source) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-1").digest(Utf8.encode(source)));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JDK has SHA-1.", e);
    }
  }
}
