package dev.holdfast.internal.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.holdfast.internal.check.Checks;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The blocks of a PEM file, however it was saved. Text outside them is ignored. */
final class PemFile {
  private static final int MAX_BYTES = 16 << 20;
  private static final Pattern BOUNDARY =
      Pattern.compile("-----(BEGIN|END) ([A-Z0-9 ]{1,40})-----");

  /** White space, no-break spaces, and line breaks escaped as in JSON. */
  private static final Pattern FILLER = Pattern.compile("\\\\[nr]|[\\s\\xA0\\xC2]");

  private final Path path;
  private final List<Block> blocks = new ArrayList<>();

  /** What lies between a BEGIN line and its END line. */
  record Block(String label, String body) {
    @Override
    public String toString() {
      return label;
    }
  }

  PemFile(Path path) {
    this.path = Checks.present("The path", path);
    if (path.toString().contains("-----BEGIN")) {
      throw new IllegalArgumentException("A path is needed here, but PEM text was given.");
    }
    // PEM is ASCII, so without its zero bytes UTF-16 or UTF-32 of either order reads the same.
    String text = new String(read(), ISO_8859_1).replace("\0", "");
    if (text.isBlank()) {
      throw unusable("it is empty");
    }
    Matcher boundary = BOUNDARY.matcher(text);
    while (boundary.find()) {
      String label = boundary.group(2);
      int start = boundary.end();
      if (boundary.group(1).equals("END")) {
        throw unusable("a " + label + " block has no BEGIN line");
      }
      if (!boundary.find() || !boundary.group().equals("-----END " + label + "-----")) {
        throw unusable("a " + label + " block has no END line, so it may have been cut short");
      }
      blocks.add(new Block(label, text.substring(start, boundary.start())));
    }
  }

  /** Returns the blocks whose label ends with {@code kind}: at least one. */
  List<Block> blocks(String kind) {
    List<Block> found = blocks.stream().filter(block -> block.label.endsWith(kind)).toList();
    if (blocks.isEmpty()) {
      throw unusable(
          "it is not PEM, for it has no line -----BEGIN "
              + kind
              + "-----. Convert DER or PKCS#12 with openssl, or use Tls.of(SSLContext)");
    }
    if (found.isEmpty()) {
      throw unusable("it holds no " + kind + ", only " + blocks.stream().distinct().toList());
    }
    return found;
  }

  byte[] decode(Block block) {
    try {
      return Base64.getDecoder().decode(FILLER.matcher(block.body).replaceAll(""));
    } catch (IllegalArgumentException e) {
      throw unusable("a " + block.label + " block is not valid Base64");
    }
  }

  IllegalArgumentException unusable(String reason) {
    return new IllegalArgumentException("The file " + path + " cannot be used: " + reason + ".");
  }

  private byte[] read() {
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw unusable("at more than 16 MiB it is too large for a PEM file");
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw unusable("it does not exist");
    } catch (AccessDeniedException e) {
      throw unusable("this process may not read it");
    } catch (IOException e) {
      throw unusable("reading it failed with " + e);
    }
  }
}
